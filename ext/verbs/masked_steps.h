/* Refusing an operation that the host's authorizer would make lose data: see ext/base/masks.h.
 *
 * A mask is compiled into a statement. So the columns are tried just before a statement is
 * compiled, and not again while that statement lasts. One that is compiled under any mask is never
 * reused. */
#ifndef TOMBSTONE_VERBS_MASKED_STEPS_H
#define TOMBSTONE_VERBS_MASKED_STEPS_H

#include "ext/verbs/step_cache.h"

/* Before rows of the table are looked for. */
void check_masks_of_table(const Writer *w, const Table *table);

/* Before `call` realigns the tables that are connected to this one. */
void check_masks_of_alignment(const Writer *w, const char *call, const Table *table);

typedef struct StepCall {
  Script script;
  Verb verb;
  Step step;
  int rank;
} StepCall;

void check_masks_of_step(const Writer *w, const StepCall *call);

#endif
