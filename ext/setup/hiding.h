/* hide_deleted: a TEMP view takes the name of each table that has a tombstone column, and of each
 * stored view over one. Stored triggers, foreign keys and main.name do not see TEMP objects.
 *
 * Changing them can abort a running statement, so only temp_objects.c does it. */
#ifndef TOMBSTONE_SETUP_HIDING_H
#define TOMBSTONE_SETUP_HIDING_H

#include "ext/setup/connection.h"

/* Registers the virtual table by which the views refuse a statement. */
int hiding_register(Db *db);

/* Whether the table is to have a view. */
bool is_hidden_table(const Table *table);

/* Makes the views those that the setting and the connection's catalog call for. */
void hiding_update(Task *task, Connection *connection);

/* Drops the views, until the next update. */
void hiding_lift(Task *task, Connection *connection);

#endif
