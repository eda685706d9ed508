#include "ext/setup/load_checks.h"

#include "ext/base/host.h"
#include "ext/catalog/store.h"

enum { OLDEST_SQLITE = 3038000 };
enum { MOST_WAIT_MILLISECONDS = 2000 };

static Int64 now_in_milliseconds(Task *task) {
  return query_int(task, "SELECT julianday() * 86400000", NO_VALUES);
}

/* Starts a read that lasts until the query is closed. It waits a little even without a busy
 * timeout, which cannot be set before an automatic extension runs, and in WAL mode a connection
 * that merely closes locks the file for a moment. */
static Query start_reading(Task *task) {
  Int64 deadline = now_in_milliseconds(task) + MOST_WAIT_MILLISECONDS;
  Query reading = query_snapshot(task);
  /* Each try takes a millisecond, so this ends even if the clock stands still. */
  for (int tries = 0; tries < MOST_WAIT_MILLISECONDS && (task->rc & 0xff) == SQLITE_BUSY; tries++) {
    if (!host_yield()) break;
    Task clock = {.db = task->db};
    bool late = now_in_milliseconds(&clock) >= deadline;
    task_end(&clock);
    if (late) break;
    task_end(task);
    reading = query_snapshot(task);
  }
  return reading;
}

static void check_json(Task *task) {
  Task probe = {.db = task->db};
  (void)sqlite3_finalize(db_prepare(&probe, "SELECT json_quote(1)"));
  if (probe.rc == SQLITE_ERROR && text_contains(task_message(&probe), "no such function")) {
    task_fail(task, SQLITE_ERROR,
              "SQLite's JSON functions are needed, and this SQLite was built without them "
              "(SQLITE_OMIT_JSON); use one that has them");
  }
  if (probe.rc == SQLITE_NOMEM) task_out_of_memory(task);
  task_end(&probe);
}

Query check_database(Task *task) {
  if (sqlite3_libversion_number() < OLDEST_SQLITE) {
    task_fail(task, SQLITE_ERROR, "SQLite 3.38 or later is needed, and this is %s; upgrade it",
              sqlite3_libversion());
    return (Query){0};
  }
  check_json(task);
  if (failed(task)) return (Query){0};
  Query reading = start_reading(task);
  store_check_format(task);
  int code = task->rc & 0xff;
  if (code != SQLITE_CANTOPEN && code != SQLITE_BUSY && code != SQLITE_NOMEM) task_end(task);
  return reading;
}
