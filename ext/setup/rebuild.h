/* Giving a table a new definition, which SQLite can do only by making the table again. */
#ifndef TOMBSTONE_SETUP_REBUILD_H
#define TOMBSTONE_SETUP_REBUILD_H

#include "ext/setup/setup.h"

/* `sql` is a CREATE TABLE with the same name and columns. The rows, rowids, indexes, triggers and
 * AUTOINCREMENT counter are kept, and no trigger or foreign key acts. */
void rebuild_table(Setup *setup, const Table *table, const char *sql);

/* Runs a CREATE statement from sqlite_schema, in main whatever temp may hold. */
void create_in_main(Task *task, const char *sql);

/* Drops a TABLE or an INDEX, saying what to do if SQLite cannot just now. */
void drop_object(Task *task, const char *type, const char *name);

#endif
