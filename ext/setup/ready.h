/* Whether the stored rules are those that the schema calls for. */
#ifndef TOMBSTONE_SETUP_READY_H
#define TOMBSTONE_SETUP_READY_H

#include "ext/setup/connection.h"

/* Flags, by cluster, where a rule is missing or out of date, or a table has drifted. Sets `*any` if
 * there is such a cluster, or a rule too many. */
bool *find_stale_clusters(Task *task, const Catalog *catalog, bool *any);

/* Refreshes the catalog for a write, and sets the connection's `stale`, `quiet` and `listeners`.
 * Where no table has drifted, rules that are out of date are simply replaced. With `install`, our
 * tables are created if they are missing. The write lock is held. */
Catalog *ready_catalog(Task *task, Connection *connection, bool install);

/* Fails, saying to run tombstone_sync(). */
void fail_out_of_sync(Task *task, const Catalog *catalog, const Table *table);

#endif
