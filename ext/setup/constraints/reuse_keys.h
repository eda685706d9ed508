/* The option reuse_keys: false, which keeps SQLite from giving a trashed row's INTEGER PRIMARY KEY
 * to a new row. It adds AUTOINCREMENT, with a comment that tells it from the application's own. */
#ifndef TOMBSTONE_SETUP_CONSTRAINTS_REUSE_KEYS_H
#define TOMBSTONE_SETUP_CONSTRAINTS_REUSE_KEYS_H

#include "ext/setup/change.h"

/* The tables that must gain or lose AUTOINCREMENT. Ask before the catalog is loaded again, which
 * forgets that a table has just been disabled. */
Names reuse_keys_pending(const Setup *setup);

/* Rebuilds those tables. If there are any, the catalog must be loaded again. */
void reuse_keys_apply(Setup *setup, Names pending);

/* Raises the counter of each table that has the option to the highest key in its trash. */
void reuse_keys_raise_counters(const Setup *setup);

/* Whether SQLite may give a new row a key that is in the table's trash, now or later. */
bool may_reuse_keys(Task *task, const Catalog *catalog, const Table *table);

#endif
