#include "ext/base/host.h"

#include <stdint.h>

void host_result_value(sqlite3_context *context, sqlite3_value *value) {
  sqlite3_result_value(context, value);
}

/* sqlite3_result_value allocates for each row, where sqlite3_result_text reuses the last buffer. A
 * length of -1 also keeps the terminator, which the reader would otherwise have to add. */
void host_result_utf8(sqlite3_context *context, sqlite3_value *value) {
  const char *text = (const char *)sqlite3_value_text(value);
  if (text && strlen(text) == (size_t)sqlite3_value_bytes(value)) {
    sqlite3_result_text(context, text, -1, SQLITE_TRANSIENT);
  } else {
    sqlite3_result_value(context, value);
  }
}

int host_bind_value(sqlite3_stmt *statement, int parameter, sqlite3_value *value) {
  return sqlite3_bind_value(statement, parameter, value);
}

int host_vtab_config(sqlite3 *handle, int property) {
  return sqlite3_vtab_config(handle, property, 1);
}

bool host_foreign_keys(sqlite3 *handle) {
  int enforced = 0;
  return sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_FKEY, -1, &enforced) != SQLITE_OK ||
         enforced;
}

void host_set_flag(sqlite3 *handle, int flag, bool value) {
  /* It fails only for a flag that SQLite does not know. */
  (void)sqlite3_db_config(handle, flag, (int)value, (int *)NULL);
}

bool host_edits_schema(void) {
  return true;
}

bool host_takes_shortcuts(void) {
  return true;
}

void host_log(int code, const char *message) {
  sqlite3_log(code, "%s", message);
}

bool host_yield(void) {
  /* Without usleep(), SQLite rounds up to a whole second. */
  return sqlite3_sleep(1) < 1000;
}

Int64 host_stack_position(void) {
#ifdef __GNUC__
  return (Int64)(intptr_t)__builtin_frame_address(0);
#else
  volatile char here = 0;
  return (Int64)(intptr_t)&here;
#endif
}
