/* Following a migration: renamed, rebuilt and dropped tables, and their columns. */
#ifndef TOMBSTONE_SETUP_MIGRATION_MIGRATE_H
#define TOMBSTONE_SETUP_MIGRATION_MIGRATE_H

#include "ext/setup/change.h"

/* Follows renamed, rebuilt and dropped tables and their columns. `answers` is the option "columns"
 * of tombstone_sync. It takes our triggers away, and reloads the catalog. */
void repair_drift(Setup *setup, Json answers);

#endif
