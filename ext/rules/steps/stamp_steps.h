/* The steps that delete rows in place. */
#ifndef TOMBSTONE_RULES_STEPS_STAMP_STEPS_H
#define TOMBSTONE_RULES_STEPS_STAMP_STEPS_H

#include "ext/rules/steps/step_parts.h"

void write_stamp_plan(Text *body, const Writer *w, Tables group);
void write_stamp_apply(Text *body, const Writer *w, Tables group);

#endif
