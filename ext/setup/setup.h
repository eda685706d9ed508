/* Changing the set-up. Each change is made to a private catalog, and the database is then brought
 * into line with it: columns, our own tables, and rules. */
#ifndef TOMBSTONE_SETUP_SETUP_H
#define TOMBSTONE_SETUP_SETUP_H

#include "ext/setup/change.h"

/* Returns true to keep the change, or false to have it rolled back. */
typedef bool (*Change)(Setup *setup, void *argument);

/* Runs `change` as one unit. It calls setup_begin, changes the catalog, and calls setup_complete.
 */
void setup_run(Task *task, Connection *connection, Change change, void *argument);

/* Loads the catalog, creating our tables if need be, and repairs what migrations have left. It
 * refuses while suspended. Returns NULL on failure. */
Catalog *setup_begin(Setup *setup);
void setup_complete(Setup *setup);

/* From within an operation: installs what the schema now calls for, and gives the table `trashing`,
 * if that is not NULL, a trash table. */
void setup_refresh(Task *task, Connection *connection, const char *trashing);

#endif
