/* The list of SQL functions, and those that only pass their arguments on. */
#include "ext/api/api.h"

#include "ext/doctor/doctor.h"
#include "ext/setup/configure.h"
#include "ext/setup/disable.h"
#include "ext/setup/enable.h"
#include "ext/setup/sync.h"
#include "ext/setup/temp_objects.h"
#include "ext/setup/uninstall.h"

static const char *table_argument(Invocation *invocation, int position) {
  return text_argument(invocation, position, "the table's name", false);
}

static const char *options_argument(Invocation *invocation, int position) {
  return text_argument(invocation, position, "the options, a JSON object,", true);
}

static void call_with_key(Invocation *invocation) {
  Task *task = &invocation->task;
  Keys keys = {0};
  Call call = {.table = table_argument(invocation, 0), .single = true};
  bool has_values = invocation->function->verb == verb_anonymize;
  if (has_values)
    call.detail = (void *)text_argument(invocation, 2, "the values, a JSON object,", false);
  if (sqlite3_value_type(invocation->argv[1]) == SQLITE_NULL)
    task_fail(task, SQLITE_ERROR, "the key for %s is NULL; pass a row's key, or its _key",
              call.table);
  keys_add(invocation, &keys, call.table);
  run_verb_for_keys(invocation, &call, &keys, options_argument(invocation, has_values ? 3 : 2));
  keys_free(&keys);
}

static void call_undo(Invocation *invocation) {
  Call call = {0};
  sqlite3_value *id = invocation->argc ? invocation->argv[0] : NULL;
  /* A receipt's id is NULL when nothing was deleted. Undoing some other deletion would be a shock.
   */
  if (id && sqlite3_value_numeric_type(id) != SQLITE_INTEGER) {
    bool is_null = sqlite3_value_type(id) == SQLITE_NULL;
    double number = sqlite3_value_double(id);
    bool is_whole =
        sqlite3_value_type(id) == SQLITE_FLOAT && number == (double)sqlite3_value_int64(id);
    if (!is_whole && !(is_null && invocation->argc > 1)) {
      task_fail(
          &invocation->task, SQLITE_ERROR,
          "the id to undo must be a whole number from tombstone_log; leave it out for the newest %s",
          invocation->function->verb == verb_undo ? "deletion" : "action");
    }
  }
  call.single = id && sqlite3_value_type(id) != SQLITE_NULL;
  call.entry = call.single ? sqlite3_value_int64(id) : 0;
  run_verb(invocation, &call, options_argument(invocation, 1));
}

static void call_undo_since(Invocation *invocation) {
  Packed time = {0};
  packed_add(&invocation->task, &time, value_borrow(&invocation->task, invocation->argv[0]));
  run_verb(invocation, &(Call){.rows = &time}, options_argument(invocation, 1));
  packed_free(&time);
}

static void call_purge(Invocation *invocation) {
  Call call = {.table = text_argument(invocation, 0, "the table's name", true)};
  run_verb(invocation, &call, options_argument(invocation, 1));
}

static void call_enable(Invocation *invocation) {
  const char *table = table_argument(invocation, 0);
  const char *options = options_argument(invocation, 1);
  return_text(invocation, setup_enable(&invocation->task, invocation->connection, table, options,
                                       doctor_advise));
}

static void restore_or_purge_all(Task *task, Connection *connection, const char *table,
                                 bool restores) {
  Call call = {.connection = connection, .table = table, .everything = true, .nested = true};
  JsonItem all = {"all", JSON_BOOL, int_value(1)};
  if (!table && !restores) call.options = (Json){&all, 1};
  (restores ? verb_restore : table ? verb_purge_rows : verb_purge)(task, &call);
}

static void call_disable(Invocation *invocation) {
  refuse_if_discarded(invocation, NULL);
  if (failed(&invocation->task)) return;
  const char *table = table_argument(invocation, 0);
  const char *options = options_argument(invocation, 1);
  return_text(invocation, setup_disable(&invocation->task, invocation->connection, table, options,
                                        restore_or_purge_all));
}

static void call_uninstall(Invocation *invocation) {
  refuse_if_discarded(invocation, NULL);
  const char *options = options_argument(invocation, 0);
  return_text(invocation, setup_uninstall(&invocation->task, invocation->connection, options,
                                          restore_or_purge_all));
}

static void call_ddl(Invocation *invocation) {
  const char *table = table_argument(invocation, 0);
  const char *options = options_argument(invocation, 1);
  return_text(invocation, setup_ddl(&invocation->task, invocation->connection, table, options));
}

static void call_enable_all(Invocation *invocation) {
  const char *options = options_argument(invocation, 0);
  return_text(invocation,
              setup_enable_all(&invocation->task, invocation->connection, options, doctor_advise));
}

static void call_relate(Invocation *invocation) {
  const char *child = table_argument(invocation, 0);
  const char *columns = text_argument(invocation, 1, "the columns, a name or a JSON array,", false);
  const char *parent = table_argument(invocation, 2);
  const char *options = options_argument(invocation, 3);
  return_text(invocation, setup_relate(&invocation->task, invocation->connection, child, columns,
                                       parent, options));
}

static void call_suspend(Invocation *invocation) {
  return_text(invocation, setup_suspend(&invocation->task, invocation->connection));
}

static void call_sync(Invocation *invocation) {
  const char *options = options_argument(invocation, 0);
  return_text(invocation, setup_sync(&invocation->task, invocation->connection, options));
}

/* These answer without the database, so trouble in reading it is not theirs to report. */
static void refresh_if_possible(Connection *connection) {
  Task task = {.db = &connection->db};
  connection_refresh(&task, connection);
  task_end(&task);
}

static void call_version(Invocation *invocation) {
  refresh_if_possible(invocation->connection);
  return_text(invocation, invocation->connection->release.version);
}

static void call_last_denial(Invocation *invocation) {
  refresh_if_possible(invocation->connection);
  return_text(invocation, invocation->connection->last_denial);
}

/* Hands the connection's state to C code that binds a pointer for it. SQL alone learns nothing. */
static void call_connection(Invocation *invocation) {
  Connection **result =
      sqlite3_value_pointer(invocation->argv[0], invocation->connection->release.pointer_type);
  if (result) *result = invocation->connection;
}

Connection *find_connection(sqlite3 *handle, Release release) {
  Connection *connection = NULL;
  sqlite3_stmt *statement = NULL;
  if (sqlite3_prepare_v2(handle, "SELECT _tombstone_connection(?1)", -1, &statement, NULL) ==
          SQLITE_OK &&
      sqlite3_bind_pointer(statement, 1, (void *)&connection, release.pointer_type, NULL) ==
          SQLITE_OK &&
      sqlite3_step(statement) != SQLITE_ROW) {
    connection = NULL;
  }
  return sqlite3_finalize(statement) == SQLITE_OK ? connection : NULL;
}

#define ONE_ROW "table, key [, options]"

static const Function functions[] = {
    {"tombstone_enable", 1, 2, "table [, options]", .run = call_enable},
    {"tombstone_enable_all", 0, 1, "[options]", .run = call_enable_all},
    {"tombstone_disable", 1, 2, "table [, options]", .run = call_disable},
    {"tombstone_uninstall", 0, 1, "[options]", .run = call_uninstall},
    {"tombstone_relate", 3, 4, "child, columns, parent [, options]", .run = call_relate},
    {"tombstone_default", 1, 2, "name [, value]", .run = call_default},
    {"tombstone_set", 1, 2, "name [, value]", .run = call_set},
    {"tombstone_suspend", 0, 0, "", .run = call_suspend},
    {"tombstone_sync", 0, 1, "[options]", .run = call_sync},
    {"tombstone_ddl", 1, 2, "table [, options]", .run = call_ddl},
    {"tombstone_version", 0, 0, "", .run = call_version, .harmless = true},
    {"tombstone_last_denial", 0, 0, "", .run = call_last_denial, .harmless = true},
    {"tombstone_delete", 2, 3, ONE_ROW, call_with_key, verb_delete, delete_options, false},
    {"tombstone_delete_many", 2, 3, ONE_ROW, NULL, verb_delete, delete_options, false},
    {"tombstone_hard_delete", 2, 3, ONE_ROW, call_with_key, verb_hard_delete, hard_delete_options,
     false},
    {"tombstone_hard_delete_many", 2, 3, ONE_ROW, NULL, verb_hard_delete, hard_delete_options,
     false},
    {"tombstone_restore", 2, 3, ONE_ROW, call_with_key, verb_restore, restore_options, false},
    {"tombstone_restore_many", 2, 3, ONE_ROW, NULL, verb_restore, restore_options, false},
    {"tombstone_undo", 0, 2, "[id [, options]]", call_undo, verb_undo, undo_options, false},
    {"tombstone_undo_action", 0, 2, "[id [, options]]", call_undo, verb_undo_action, undo_options,
     false},
    {"tombstone_undo_since", 1, 2, "when [, options]", call_undo_since, verb_undo_since,
     undo_options, false},
    {"tombstone_purge", 0, 2, "[table [, options]]", call_purge, verb_purge, purge_options, false},
    {"tombstone_erase", 2, 3, ONE_ROW, call_with_key, verb_erase, erase_options, false},
    {"tombstone_anonymize", 3, 4, "table, key, values [, options]", call_with_key, verb_anonymize,
     anonymize_options, false},
    {"_tombstone_connection", 1, 1, "pointer", .run = call_connection},
};

static void call_scalar(sqlite3_context *context, int argc, sqlite3_value **argv) {
  sqlite3_value *none = NULL;
  Invocation invocation = invocation_begin(context, argc, argc ? argv : &none);
  bool in_transaction = !sqlite3_get_autocommit(invocation.task.db->handle);
  if (!failed(&invocation.task)) invocation.function->run(&invocation);
  if (!failed(&invocation.task)) temp_objects_refresh(invocation.connection);
  db_report_rollback(&invocation.task, in_transaction);
  invocation_end(&invocation);
}

static void release_binding(void *pointer) {
  connection_release(((Binding *)pointer)->connection);
  sqlite3_free(pointer);
}

/* These two serve our TEMP triggers, which call them for each row. */
static void join_action(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  Connection *connection = sqlite3_user_data(context);
  sqlite3_result_int64(context, action_join(&connection->action, connection->db.handle,
                                            sqlite3_value_int64(argv[0])));
}

static void read_logged_setting(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  const Settings *settings = &((Connection *)sqlite3_user_data(context))->settings;
  const char *name = (const char *)sqlite3_value_text(argv[0]);
  if (!name && sqlite3_value_type(argv[0]) != SQLITE_NULL) {
    sqlite3_result_error_nomem(context);
  } else {
    value_result(context,
                 text_value(same_text(name, "actor") ? settings->actor : settings->reason));
  }
}

static int register_for_triggers(Connection *connection, const char *name,
                                 void (*run)(sqlite3_context *, int, sqlite3_value **)) {
  return sqlite3_create_function_v2(connection->db.handle, name, 1, SQLITE_UTF8 | SQLITE_DIRECTONLY,
                                    connection_retain(connection), run, NULL, NULL,
                                    connection_release);
}

int register_functions(Connection *connection) {
  int rc = register_for_triggers(connection, "_tombstone_action", join_action);
  if (rc == SQLITE_OK)
    rc = register_for_triggers(connection, "_tombstone_setting", read_logged_setting);
  for (int i = 0; i < COUNT_OF(functions) && rc == SQLITE_OK; i++) {
    const Function *function = &functions[i];
    Binding *binding = sqlite3_malloc64(sizeof *binding);
    if (!binding) return SQLITE_NOMEM;
    *binding = (Binding){connection_retain(connection), function};
    rc = sqlite3_create_function_v2(
        connection->db.handle, function->name, -1,
        SQLITE_UTF8 | (function->harmless ? SQLITE_INNOCUOUS : SQLITE_DIRECTONLY), binding,
        function->run ? call_scalar : NULL, function->run ? NULL : aggregate_step,
        function->run ? NULL : aggregate_final, release_binding);
  }
  return rc;
}
