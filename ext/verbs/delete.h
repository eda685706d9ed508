/* The part of deleting that other verbs build on. */
#ifndef TOMBSTONE_VERBS_DELETE_H
#define TOMBSTONE_VERBS_DELETE_H

#include "ext/verbs/returning.h"

/* Applies a planned deletion, with its events, and finishes it. `returned` may be NULL. */
bool delete_planned(Operation *operation, const Table *table, bool stamps, bool removes,
                    Returned *returned);

/* Sets the operation's `skip` from the option. */
void read_skip(Operation *operation);

/* Runs a verb with PRAGMA secure_delete on, so that moving or rewriting a row leaves no old copy of
 * it for a later erase to miss. Returns whether it was on anyway. */
bool with_secure_delete(Task *task, Call *call, Body body);

#endif
