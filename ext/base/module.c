#include "ext/base/module.h"

#include "ext/base/host.h"

static void *allocate_zeroed(size_t size) {
  void *bytes = sqlite3_malloc64(size);
  if (bytes) memset(bytes, 0, size);
  return bytes;
}

int module_declare(sqlite3 *handle, const char *declaration, int property, size_t size,
                   sqlite3_vtab **table) {
  int rc = sqlite3_declare_vtab(handle, declaration);
  if (rc == SQLITE_OK) rc = host_vtab_config(handle, property);
  if (rc != SQLITE_OK) return rc;
  *table = allocate_zeroed(size);
  return *table ? SQLITE_OK : SQLITE_NOMEM;
}

int module_new_cursor(size_t size, sqlite3_vtab_cursor **cursor) {
  *cursor = allocate_zeroed(size);
  return *cursor ? SQLITE_OK : SQLITE_NOMEM;
}

int module_result(sqlite3_vtab *table, Task *task) {
  int rc = task->rc;
  if (task->message) {
    sqlite3_free(table->zErrMsg);
    table->zErrMsg = task->message;
    task->message = NULL;
  }
  task_end(task);
  return rc;
}

int module_connect_internal(sqlite3 *handle, void *db, int argc, const char *const *argv,
                            sqlite3_vtab **table, char **error) {
  (void)argc, (void)argv, (void)error;
  int rc = module_declare(handle, "CREATE TABLE x(value)", SQLITE_VTAB_DIRECTONLY,
                          sizeof(InternalTable), table);
  if (rc == SQLITE_OK) ((InternalTable *)*table)->db = db;
  return rc;
}

int module_disconnect(sqlite3_vtab *table) {
  sqlite3_free(table->zErrMsg);
  sqlite3_free(table);
  return SQLITE_OK;
}

int module_plan_scan(sqlite3_vtab *table, sqlite3_index_info *plan) {
  (void)table;
  plan->estimatedCost = 1000;
  plan->estimatedRows = 100;
  return SQLITE_OK;
}

int module_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_new_cursor(sizeof(CountingCursor), cursor);
}

int module_close(sqlite3_vtab_cursor *cursor) {
  sqlite3_free(cursor);
  return SQLITE_OK;
}

int module_filter_nothing(sqlite3_vtab_cursor *cursor, int number, const char *plan, int argc,
                          sqlite3_value **argv) {
  (void)cursor, (void)number, (void)plan, (void)argc, (void)argv;
  return SQLITE_OK;
}

int module_next(sqlite3_vtab_cursor *cursor) {
  ((CountingCursor *)cursor)->row++;
  return SQLITE_OK;
}

int module_eof(sqlite3_vtab_cursor *cursor) {
  const CountingCursor *counting = (CountingCursor *)cursor;
  return counting->row >= counting->count;
}

int module_column_null(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column) {
  (void)cursor, (void)context, (void)column;
  return SQLITE_OK;
}

int module_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) {
  *rowid = ((CountingCursor *)cursor)->row;
  return SQLITE_OK;
}
