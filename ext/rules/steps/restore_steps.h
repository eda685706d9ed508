/* The steps that bring rows back. */
#ifndef TOMBSTONE_RULES_STEPS_RESTORE_STEPS_H
#define TOMBSTONE_RULES_STEPS_RESTORE_STEPS_H

#include "ext/rules/steps/step_parts.h"

/* The body of STEP_INSERT_ROWS. */
void write_row_insertions(Text *body, const Writer *w, Tables group);

void write_restore_apply(Text *body, const Writer *w, Tables group);

#endif
