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
#include "ext/setup/hiding.h"
#include "ext/setup/load_checks.h"
#include "ext/setup/temp_objects.h"
#include "vtab/vtab.h"

SQLITE_EXTENSION_INIT1

static const Release this_release = {SQLITE_TOMBSTONE_VERSION,
                                     "tombstone-connection-" SQLITE_TOMBSTONE_VERSION};

static int register_modules(Connection *connection) {
  Db *db = &connection->db;
  int rc = register_listings(connection);
  if (rc == SQLITE_OK) rc = list_register(db->handle);
  if (rc == SQLITE_OK) rc = atomic_register(db);
  if (rc == SQLITE_OK) rc = hiding_register(db);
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
  temp_objects_refresh(connection);
  db_report_rollback(task, in_transaction);
  connection->wants_authorizer |= with_authorizer;
  /* It fails only if the handle is not a connection. */
  if (with_authorizer) (void)sqlite3_set_authorizer(handle, authorize_alone, connection);
}

static int load(sqlite3 *handle, char **error, bool with_authorizer) {
  Connection *earlier = find_connection(handle, this_release);
  Connection *connection =
      earlier ? connection_retain(earlier) : connection_new(handle, this_release);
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
  return find_connection(db, this_release);
}

int sqlite3_tombstone_authorize(void *guard, int action, const char *first, const char *second,
                                const char *database, const char *trigger) {
  return guard ? authorize(guard, action, first, second, database, trigger) : SQLITE_OK;
}
