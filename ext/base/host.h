/* What differs in a browser: the SQLite calls that the stock WebAssembly build does not export, and
 * the machine's stack. No other file uses them, so that build replaces host.c alone. */
#ifndef TOMBSTONE_BASE_HOST_H
#define TOMBSTONE_BASE_HOST_H

#include "ext/base/sqlite.h"

void host_result_value(sqlite3_context *context, sqlite3_value *value);

/* The same, but faster, for text that is in UTF-8. */
void host_result_utf8(sqlite3_context *context, sqlite3_value *value);

int host_bind_value(sqlite3_stmt *statement, int parameter, sqlite3_value *value);

/* Sets an SQLITE_VTAB_* property of the virtual table that is being connected. */
int host_vtab_config(sqlite3 *handle, int property);

bool host_foreign_keys(sqlite3 *handle);

/* Sets an SQLITE_DBCONFIG_* flag. Unlike a pragma, it needs no memory and cannot be interrupted. */
void host_set_flag(sqlite3 *handle, int flag, bool value);

/* Whether a large batch may be written straight in sqlite_schema. A browser is spared that code. */
bool host_edits_schema(void);

/* Whether an undo may do without its work list. That only saves time, so the same goes for it. */
bool host_takes_shortcuts(void);

void host_log(int code, const char *message);

/* Gives other processes a moment. Returns false if this system cannot sleep so briefly. */
bool host_yield(void);

/* A number that depends only on how deep in the call stack the caller is. */
Int64 host_stack_position(void);

#endif
