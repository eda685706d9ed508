/* Most undos bring back every row as it left, and nothing watches them do it. Those need no work
 * list: the ledger or the trash names the rows, and one statement for each table changes them.
 *
 * The shortcut settles nothing by itself. If a key is taken or a parent is missing, it is rolled
 * back, and the steps of a restore decide. */
#ifndef TOMBSTONE_VERBS_UNDO_SHORTCUT_H
#define TOMBSTONE_VERBS_UNDO_SHORTCUT_H

#include "ext/verbs/operation.h"
#include "ext/verbs/undo/spans.h"

/* Restores all that the entries hold, and completes the log and the receipt, which leads with
 * `first` unless that is NULL. Returns false if it has changed nothing. */
bool undo_by_shortcut(Operation *operation, Span span, const Table *first);

#endif
