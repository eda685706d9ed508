/* The entry points. Wiring only. */
#if defined(_WIN32) && !defined(SQLITE_CORE)
#define SQLITE_TOMBSTONE_API __declspec(dllexport)
#elif defined(__GNUC__)
#define SQLITE_TOMBSTONE_API __attribute__((visibility("default")))
#endif

#include "ext/tombstone.h"
#include "ext/api/api.h"
#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/list.h"
#include "ext/base/query.h"
#include "ext/catalog/store.h"
#include "vtab/vtab.h"

SQLITE_EXTENSION_INIT1

#define OLDEST_SQLITE 3038000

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

/* Whatever can stop us, but for lack of memory, is found out before anything is registered.
 * Other trouble in reading the file is left for the first call: it may be encrypted, and
 * not yet have its key. Returns the open read, which keeps a writer from locking us out before we
 * know the marked tables. */
static Query check_database(Task *task) {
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

static int register_modules(Connection *connection) {
  Db *db = &connection->db;
  int rc = register_listings(connection);
  if (rc == SQLITE_OK) rc = list_register(db->handle);
  if (rc == SQLITE_OK) rc = atomic_register(db);
  return rc == SQLITE_OK ? db_register(db) : rc;
}

/* An earlier load may have run out of memory after it had registered the functions, or some of
 * them. SQLite does not replace those while a statement is open. */
static void register_all(Task *task, Connection *connection, bool has_functions, Query *reading) {
  if (failed(task) || connection->registered) return;
  connection->publish = publish_tables;
  int rc = has_functions ? SQLITE_OK : register_functions(connection);
  if (rc == SQLITE_BUSY) {
    query_close(reading);
    rc = register_functions(connection);
  }
  if (rc == SQLITE_OK) rc = register_modules(connection);
  if (rc != SQLITE_OK) db_fail(task, rc);
  connection->registered = rc == SQLITE_OK;
}

/* A host that calls ours from its own authorizer goes through sqlite3_tombstone_authorize. */
static int authorize_alone(void *connection, int action, const char *first, const char *second,
                           const char *database, const char *trigger) {
  ((Connection *)connection)->db.own_authorizer_ran = true;
  return authorize(connection, action, first, second, database, trigger);
}

static void attach(Task *task, Connection *connection, bool has_functions, bool with_authorizer) {
  sqlite3 *handle = connection->db.handle;
  bool in_transaction = !sqlite3_get_autocommit(handle);
  task->db = &connection->db;
  Query reading = connection->registered ? (Query){0} : check_database(task);
  register_all(task, connection, has_functions, &reading);
  Task first_look = {.db = task->db};
  if (!failed(task)) connection_refresh(&first_look, connection);
  task_end(&first_look);
  query_close(&reading);
  if (failed(task)) return;
  db_report_rollback(task, in_transaction);
  connection->wants_authorizer |= with_authorizer;
  /* It fails only if the handle is not a connection. */
  if (with_authorizer) (void)sqlite3_set_authorizer(handle, authorize_alone, connection);
}

static int load(sqlite3 *handle, char **error, bool with_authorizer) {
  Connection *earlier = find_connection(handle);
  Connection *connection = earlier ? connection_retain(earlier) : connection_new(handle);
  if (!connection) return SQLITE_NOMEM;
  Task task = {0};
  attach(&task, connection, earlier != NULL, with_authorizer);
  connection_release(connection);
  int rc = task.rc & 0xff;
  if (error && task.message) {
    *error = task.message;
    task.message = NULL;
  }
  task_end(&task);
  return rc;
}

static void take_api(const sqlite3_api_routines *api) {
#ifndef SQLITE_CORE
  /* Other threads' connections are reading it. */
  if (sqlite3_api == api) return;
#endif
  SQLITE_EXTENSION_INIT2(api)
}

int sqlite3_tombstone_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  take_api(api);
  return load(db, error, true);
}

int sqlite3_tombstone_noauth_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  take_api(api);
  return load(db, error, false);
}

void *sqlite3_tombstone_guard(sqlite3 *db) {
#ifndef SQLITE_CORE
  if (!sqlite3_api) return NULL;
#endif
  return find_connection(db);
}

int sqlite3_tombstone_authorize(void *guard, int action, const char *first, const char *second,
                                const char *database, const char *trigger) {
  return guard ? authorize(guard, action, first, second, database, trigger) : SQLITE_OK;
}
