/* Stamping a deleted row anew, and undoing that.
 *
 * The row stays with the deletion that took it. Its record points to a restamp in _tombstone_meta,
 * which has the values that were overwritten and points to the restamp before it. */
#ifndef TOMBSTONE_VERBS_UNDO_RESTAMP_H
#define TOMBSTONE_VERBS_UNDO_RESTAMP_H

#include "ext/verbs/returning.h"

/* Restamps the deleted row that has the bound key. Returns whether there is one. */
bool restamp_row(Operation *operation, const Table *table, Values bound, Returned *returned);

/* Forgets the restamps of rows that are no longer deleted. Returns the newest log entry that has
 * any left, or 0. */
Int64 restamps_prune(Operation *operation);

/* Takes back the restamps of one log entry, and returns how many there were. */
Int64 restamps_undo(Operation *operation, Int64 entry);

#endif
