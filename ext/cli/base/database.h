/* Opens the database, and checks what the command line says about it. */
#ifndef TOMBSTONE_CLI_DATABASE_H
#define TOMBSTONE_CLI_DATABASE_H

#include "ext/cli/base/run.h"

typedef enum Access { TO_READ, TO_WRITE } Access;

/* Opens `run->path`, which must exist, with the extension loaded and foreign keys off. */
void database_open(Run *run, Access access);

/* Opens it without the extension, and so without its guards. */
void database_open_plain(Run *run);

/* A scratch database in memory, with the extension. */
void database_open_scratch(Run *run);

/* Rolls back what is not committed. It works after a failure too. */
void database_close(Run *run);

/* Commits, or under --dry-run rolls back. */
void database_commit(Run *run);

/* Fails unless some table is marked. */
void require_marked_tables(Run *run);

/* Each returns the table's name as the schema spells it, or fails. */
const char *require_table(Run *run, const char *name);
const char *require_marked_table(Run *run, const char *name);

/* Whether a table or view of the application's hides the virtual table TABLE_trash. */
bool is_trash_name_taken(Run *run, const char *table);

#endif
