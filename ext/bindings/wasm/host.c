/* ext/base/host.h for the stock @sqlite.org/sqlite-wasm. */
#include "ext/base/host.h"

#include "ext/base/value.h"

/* sqlite-wasm exports its variadic calls under these names, as the back of its JavaScript API. */
int sqlite3__wasm_vtab_config(sqlite3 *handle, int property, int argument);
int sqlite3__wasm_db_config_ip(sqlite3 *handle, int option, int value, int *result);
unsigned emscripten_stack_get_current(void);

void host_result_value(sqlite3_context *context, sqlite3_value *value) {
  Task task = {0};
  value_result(context, value_borrow(&task, value));
  if (failed(&task)) sqlite3_result_error_nomem(context);
  task_end(&task);
}

void host_result_utf8(sqlite3_context *context, sqlite3_value *value) {
  host_result_value(context, value);
}

int host_bind_value(sqlite3_stmt *statement, int parameter, sqlite3_value *value) {
  Task task = {0};
  Value borrowed = value_borrow(&task, value);
  int rc = failed(&task) ? task.rc : value_bind(statement, parameter, borrowed);
  task_end(&task);
  return rc;
}

int host_vtab_config(sqlite3 *handle, int property) {
  return sqlite3__wasm_vtab_config(handle, property, 1);
}

bool host_foreign_keys(sqlite3 *handle) {
  int enforced = 0;
  int rc = sqlite3__wasm_db_config_ip(handle, SQLITE_DBCONFIG_ENABLE_FKEY, -1, &enforced);
  return rc != SQLITE_OK || enforced;
}

void host_set_flag(sqlite3 *handle, int flag, bool value) {
  /* It fails only for a flag that SQLite does not know. */
  (void)sqlite3__wasm_db_config_ip(handle, flag, value, NULL);
}

bool host_edits_schema(void) {
  return false;
}

bool host_takes_shortcuts(void) {
  return false;
}

/* sqlite-wasm has no way to listen to the error log. */
void host_log(int code, const char *message) {
  (void)code, (void)message;
}

/* JavaScript cannot sleep. */
bool host_yield(void) {
  return false;
}

/* SQLite's stack, which is not ours. It holds only the frames that need memory, so whether it shows
 * what the _many functions must see depends on how SQLite was compiled: probe.c finds out. */
Int64 host_stack_position(void) {
  return emscripten_stack_get_current();
}
