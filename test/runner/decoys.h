/* Deleted rows that would change a corpus query's answer if they showed. */
#ifndef TEST_RUNNER_DECOYS_H
#define TEST_RUNNER_DECOYS_H

#include <sqlite3.h>

/* Gives each row of a marked table a deleted twin, and adds their number to `*planted`. The table
 * must hold no deleted rows. Returns NULL, or a message for the caller to sqlite3_free. */
char *decoys_plant(sqlite3 *db, const char *table, const char *columns, sqlite3_int64 *planted);

#endif
