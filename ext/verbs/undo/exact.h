/* Keeping a restore exact through the application's triggers: see ext/rules/triggers/exact.h. */
#ifndef TOMBSTONE_VERBS_UNDO_EXACT_H
#define TOMBSTONE_VERBS_UNDO_EXACT_H

#include "ext/verbs/operation.h"

typedef struct Exactness {
  bool needed;     /* a trigger of the user's may write to a marked table */
  bool may_delete; /* or delete from one */
  bool whole;      /* all that the deletions took comes back */
} Exactness;

/* After the restore is planned. */
Exactness exactness_begin(Operation *operation);

/* After it is applied: puts back what the triggers have changed, or lists it in the receipt. */
void exactness_end(Operation *operation, Exactness exactness);

/* Drops the edits that no undo can use, since their entry holds nothing. */
void forget_edits(Operation *operation);

#endif
