#include "test/model/common/stray_lock.h"

#include "test/support/database.h"

int stray_lock_release(sqlite3 *db) {
  if (!sqlite3_get_autocommit(db) || sqlite3_txn_state(db, NULL) == SQLITE_TXN_NONE)
    return SQLITE_OK;
  /* Reading the schema anew disconnects the virtual tables. */
  return database_run(db, "PRAGMA writable_schema = RESET; SELECT 1 FROM sqlite_schema");
}
