/* What undoing a deletion and undoing an action share. */
#ifndef TOMBSTONE_VERBS_UNDO_UNDO_H
#define TOMBSTONE_VERBS_UNDO_UNDO_H

#include "ext/verbs/operation.h"
#include "ext/verbs/undo/spans.h"

/* The entry that the call names, or else the newest that holds a row. Fails if none does. */
Int64 entry_to_undo(Operation *operation);

/* Opens the call's log entry, which takes its table and strategy from `deletion`. Returns that
 * table, if it is still there. */
const Table *open_undo(Operation *operation, Int64 deletion);

/* Puts the rows that the entries hold in the work table, and counts them. Sets `*named` to a table
 * whose rows they named, if there is one. */
Int64 seed_entries(Operation *operation, Spans spans, const Table **named);

/* Takes back the restamps among the entries, and counts them. */
Int64 undo_restamps(Operation *operation, Spans spans);

/* Fails if rows waited and none came back or passed on, so that the entries still hold `held`. */
void refuse_standstill(Operation *operation, Span span, Int64 held);

/* Says why the entry holds nothing. */
void explain_no_undo(Task *task, Int64 entry, bool of_action);

#endif
