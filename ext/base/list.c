#include "ext/base/list.h"

#include "ext/base/module.h"

enum { LIST_WIDTH = 2 };

typedef struct ListCursor {
  CountingCursor counting;
  const List *list;
  size_t offset;
  Value row[LIST_WIDTH];
} ListCursor;

static int list_connect(sqlite3 *handle, void *unused, int argc, const char *const *argv,
                        sqlite3_vtab **table, char **error) {
  (void)unused, (void)argc, (void)argv, (void)error;
  return module_declare(handle, "CREATE TABLE x(v1, v2, list HIDDEN)", SQLITE_VTAB_DIRECTONLY,
                        sizeof(sqlite3_vtab), table);
}

static int list_plan(sqlite3_vtab *table, sqlite3_index_info *plan) {
  for (int i = 0; i < plan->nConstraint; i++) {
    if (plan->aConstraint[i].iColumn != LIST_WIDTH || !plan->aConstraint[i].usable) continue;
    plan->aConstraintUsage[i].argvIndex = 1;
    plan->aConstraintUsage[i].omit = 1;
    break;
  }
  return module_plan_scan(table, plan);
}

static int list_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_new_cursor(sizeof(ListCursor), cursor);
}

static int list_next(sqlite3_vtab_cursor *base) {
  ListCursor *cursor = (ListCursor *)base;
  cursor->counting.row++;
  if (!cursor->list || cursor->offset >= cursor->list->values.length) return SQLITE_OK;
  cursor->counting.count = cursor->counting.row + 1;
  for (int i = 0; i < cursor->list->width; i++) {
    cursor->row[i] = packed_next(&cursor->list->values, &cursor->offset);
  }
  return SQLITE_OK;
}

static int list_filter(sqlite3_vtab_cursor *base, int number, const char *plan, int argc,
                       sqlite3_value **argv) {
  (void)number, (void)plan;
  ListCursor *cursor = (ListCursor *)base;
  cursor->list = argc ? sqlite3_value_pointer(argv[0], LIST_POINTER) : NULL;
  cursor->offset = 0;
  cursor->counting.row = cursor->counting.count = 0;
  return list_next(base);
}

static int list_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column) {
  if (column < LIST_WIDTH) value_result(context, ((ListCursor *)cursor)->row[column]);
  return SQLITE_OK;
}

int list_register(sqlite3 *handle) {
  static const sqlite3_module module = {.xConnect = list_connect,
                                        .xBestIndex = list_plan,
                                        .xDisconnect = module_disconnect,
                                        .xOpen = list_open,
                                        .xClose = module_close,
                                        .xFilter = list_filter,
                                        .xNext = list_next,
                                        .xEof = module_eof,
                                        .xColumn = list_column,
                                        .xRowid = module_rowid};
  return sqlite3_create_module(handle, "_tombstone_list", &module, NULL);
}
