/* The entry point that SQLite calls while it opens a connection. */
#include "ext/tombstone.h"

#include <stddef.h>

__attribute__((visibility("default"))) int tombstone_auto_init(sqlite3 *db, char **error,
                                                               const sqlite3_api_routines *api);

int tombstone_auto_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  /* Without shared memory, a file in WAL mode can be read only under an exclusive lock. Programs
   * ask for one after the open, but we read the file before they get the chance. */
  if (sqlite3_exec(db, "PRAGMA main.schema_version", NULL, NULL, NULL) == SQLITE_CANTOPEN) {
    (void)sqlite3_exec(db, "PRAGMA main.locking_mode = EXCLUSIVE", NULL, NULL, NULL);
  }
  return sqlite3_tombstone_init(db, error, api);
}
