/* The virtual tables, as the entry point sees them. */
#ifndef TOMBSTONE_VTAB_VTAB_H
#define TOMBSTONE_VTAB_VTAB_H

#include "ext/setup/connection.h"

/* Registers _live, _all and _trash for each marked table, and takes away those of tables that are
 * no longer marked. This is the connection's `publish`. */
void publish_tables(Task *task, Connection *connection);

/* Registers tombstone_tables, tombstone_relations and tombstone_doctor. */
int register_listings(Connection *connection);

#endif
