/* Methods that our small virtual tables share. */
#ifndef TOMBSTONE_BASE_MODULE_H
#define TOMBSTONE_BASE_MODULE_H

#include "ext/base/task.h"

typedef struct InternalTable {
  sqlite3_vtab base;
  Db *db;
} InternalTable;

/* Yields `count` rows. A cursor with more state starts with one of these. */
typedef struct CountingCursor {
  sqlite3_vtab_cursor base;
  Int64 row, count;
} CountingCursor;

/* Declares a table with `declaration` and one SQLITE_VTAB_* property, and allocates `size` zeroed
 * bytes for it. */
int module_declare(sqlite3 *handle, const char *declaration, int property, size_t size,
                   sqlite3_vtab **table);

/* Allocates a zeroed cursor of `size` bytes. */
int module_new_cursor(size_t size, sqlite3_vtab_cursor **cursor);

/* Ends `task`, handing its error to the table. Returns its result code. */
int module_result(sqlite3_vtab *table, Task *task);

/* An InternalTable of one column, which triggers and views cannot use. */
int module_connect_internal(sqlite3 *handle, void *db, int argc, const char *const *argv,
                            sqlite3_vtab **table, char **error);
int module_disconnect(sqlite3_vtab *table);
int module_plan_scan(sqlite3_vtab *table, sqlite3_index_info *plan);
int module_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor);
int module_close(sqlite3_vtab_cursor *cursor);
int module_filter_nothing(sqlite3_vtab_cursor *cursor, int number, const char *plan, int argc,
                          sqlite3_value **argv);
int module_next(sqlite3_vtab_cursor *cursor);
int module_eof(sqlite3_vtab_cursor *cursor);
int module_column_null(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column);
int module_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid);

#define MODULE_STEPPING_METHODS                                                                    \
  .xBestIndex = module_plan_scan, .xNext = module_next, .xEof = module_eof, .xRowid = module_rowid

/* Those of a table that has no rows. */
#define MODULE_COUNTING_METHODS                                                                    \
  MODULE_STEPPING_METHODS, .xOpen = module_open, .xClose = module_close,                           \
                           .xFilter = module_filter_nothing, .xColumn = module_column_null

#endif
