/* The order in which tables get their rows back. */
#ifndef TOMBSTONE_VERBS_UNDO_ORDER_H
#define TOMBSTONE_VERBS_UNDO_ORDER_H

#include "ext/verbs/operation.h"

/* Takes the next rank out of `pending`, or returns -1. Parents come first; and, as far as that
 * allows, the tables that the application's insert triggers look at. */
int next_rank(const Operation *operation, bool *pending);

#endif
