/* The step that works out which rows a restore brings back, and which must wait. */
#ifndef TOMBSTONE_RULES_STEPS_RESTORE_PLAN_H
#define TOMBSTONE_RULES_STEPS_RESTORE_PLAN_H

#include "ext/rules/steps/step_parts.h"

void write_restore_plan(Text *body, const Writer *w, Tables group);

/* Whether the deletion `holder` of a parent would have taken a child that was first deleted by
 * `since`, had that been live. It would not if the child was still live beneath that parent
 * afterwards. A parent that no deletion took goes by its table. */
const char *would_take(const Writer *w, const Relation *relation, const char *since,
                       const char *holder);

#endif
