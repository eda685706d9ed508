#ifndef TEST_MODEL_COMMON_STRAY_LOCK_H
#define TEST_MODEL_COMMON_STRAY_LOCK_H

#include <sqlite3.h>

/* After a statement fails whose triggers feed it, FTS5 in SQLite 3.40 can keep a blob open, and
 * with it a read lock, in any database. This ends that, and returns SQLite's result code. */
int stray_lock_release(sqlite3 *db);

#endif
