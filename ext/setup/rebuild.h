/* Giving a table a new definition, which SQLite can do only by making the table again. */
#ifndef TOMBSTONE_SETUP_REBUILD_H
#define TOMBSTONE_SETUP_REBUILD_H

#include "ext/setup/change.h"

/* `sql` is a CREATE TABLE with the same name and columns. The rows, rowids, indexes, triggers and
 * AUTOINCREMENT counter are kept, and no trigger or foreign key acts. `purpose` follows "to change"
 * in a message. */
void rebuild_table(Setup *setup, const Table *table, const char *sql, const char *purpose);

/* If SQLite has just refused a step in remaking the table or an index of it, adds the table's name
 * to the error. */
void blame_rebuild(Task *task, const Table *table);

/* The SQL of a table's indexes or triggers, in their first order, which is also the order in which
 * triggers fire. `types` is a list in SQL. */
Names dependents_in(Task *task, const char *database, const char *types, const char *table);

/* Runs a CREATE statement from sqlite_schema, in main whatever temp may hold. */
void create_in_main(Task *task, const char *sql);

/* Drops a TABLE, a VIEW or an INDEX, saying what to do if SQLite cannot just now. */
void drop_object(Task *task, const char *type, const char *name);

#endif
