/* The steps that take rows out of their table: to the trash, or for good. */
#ifndef TOMBSTONE_RULES_STEPS_REMOVE_STEPS_H
#define TOMBSTONE_RULES_STEPS_REMOVE_STEPS_H

#include "ext/rules/steps/step_parts.h"

void write_remove_plan(Text *body, const Writer *w, Tables group);

/* The body of STEP_DELETE_ROWS. */
void write_row_deletions(Text *body, const Writer *w, Tables group);

/* Whether SQLite's own foreign key would act from one row of the table on another, so that they
 * must be removed one by one, leaves first. */
bool removes_one_by_one(const Table *table);
void add_one_by_one(Rules *rules, const Writer *w, const Table *table);

void write_remove_apply(Text *body, const Writer *w, Tables group);

#endif
