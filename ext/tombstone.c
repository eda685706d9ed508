/* The entry points. Wiring only. */
#if defined(_WIN32) && !defined(SQLITE_CORE)
#define SQLITE_TOMBSTONE_API __declspec(dllexport)
#elif defined(__GNUC__)
#define SQLITE_TOMBSTONE_API __attribute__((visibility("default")))
#endif

#include "ext/tombstone.h"
#include "ext/api/api.h"
#include "ext/base/atomic.h"
#include "ext/base/list.h"
#include "ext/catalog/store.h"
#include "vtab/vtab.h"

SQLITE_EXTENSION_INIT1

#define OLDEST_SQLITE 3038000

/* Whatever can stop us, but for lack of memory, is found out before anything is registered.
 * Other trouble in reading the file is left for the first call: it may be encrypted, and
 * not yet have its key. */
static void check_database(Task *task) {
  if (sqlite3_libversion_number() < OLDEST_SQLITE) {
    task_fail(task, SQLITE_ERROR, "SQLite 3.38 or later is needed, and this is %s; upgrade it",
              sqlite3_libversion());
  }
  store_check_format(task);
  int code = task->rc & 0xff;
  if (sqlite3_libversion_number() >= OLDEST_SQLITE && code != SQLITE_CANTOPEN &&
      code != SQLITE_BUSY && code != SQLITE_NOMEM) {
    task_end(task);
  }
}

static int register_modules(Connection *connection) {
  Db *db = &connection->db;
  int rc = register_listings(connection);
  if (rc == SQLITE_OK) rc = list_register(db->handle);
  if (rc == SQLITE_OK) rc = atomic_register(db);
  return rc == SQLITE_OK ? db_register(db) : rc;
}

/* Returns the connection's state with a reference for the caller, or NULL. An earlier load may have
 * run out of memory after it had registered the functions. */
static Connection *attach(sqlite3 *handle, Task *task) {
  Connection *earlier = find_connection(handle);
  Connection *connection = earlier ? connection_retain(earlier) : connection_new(handle);
  if (!connection) {
    task_out_of_memory(task);
    return NULL;
  }
  task->db = &connection->db;
  if (connection->registered) return connection;
  connection->publish = publish_tables;
  check_database(task);
  if (failed(task)) return connection;
  int rc = earlier ? SQLITE_OK : register_functions(connection);
  if (rc == SQLITE_OK) rc = register_modules(connection);
  if (rc != SQLITE_OK) db_fail(task, rc);
  connection->registered = rc == SQLITE_OK;
  return connection;
}

static int load(sqlite3 *handle, char **error, bool with_authorizer) {
  Task task = {0};
  bool in_transaction = !sqlite3_get_autocommit(handle);
  Connection *connection = attach(handle, &task);
  if (connection && !failed(&task)) {
    Task first_look = {.db = &connection->db};
    connection_refresh(&first_look, connection);
    task_end(&first_look);
    db_report_rollback(&task, in_transaction);
    connection->wants_authorizer |= with_authorizer;
    /* It fails only if the handle is not a connection. */
    if (with_authorizer) (void)sqlite3_set_authorizer(handle, authorize, connection);
  }
  if (connection) connection_release(connection);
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
