/* Which columns of a rebuilt table were renamed. A rebuild leaves no trace of that. */
#ifndef TOMBSTONE_SETUP_MIGRATION_RENAMES_H
#define TOMBSTONE_SETUP_MIGRATION_RENAMES_H

#include "ext/catalog/catalog.h"

/* What the tombstone column was called, or NULL if there was none. */
const char *recorded_stamp_column(Task *task, const Table *table);

/* Corrects `tracked_now` by the user's `answers`. Fails with the question if a guess could lose
 * values. */
void settle_columns(Task *task, Table *table, Json answers);

#endif
