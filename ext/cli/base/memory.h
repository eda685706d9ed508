/* Memory that lasts until the command ends. Running out of it ends the command, and SQLite rolls
 * back what was not committed. */
#ifndef TOMBSTONE_CLI_MEMORY_H
#define TOMBSTONE_CLI_MEMORY_H

#include <sqlite3.h>
#include <stddef.h>

/* Takes over a block of SQLite's allocator. NULL means that the allocation failed. */
void *keep(void *block);

/* Zeroed. */
void *allocate(int count, size_t size);

/* As sqlite3_mprintf. */
char *format(const char *pattern, ...);

/* Ends a string of sqlite3_str_new. */
const char *finish(sqlite3_str *text);

void release_memory(void);

#endif
