/* The steps that are stored. A procedure is a view whose triggers run when a row is inserted into
 * it. */
#ifndef TOMBSTONE_RULES_STEPS_PROCEDURES_H
#define TOMBSTONE_RULES_STEPS_PROCEDURES_H

#include "ext/rules/steps/reach.h"

/* The group's share of `stored`, and what its cycles need. */
void add_procedures(Rules *rules, const Writer *w, Tables group, const Reach *stored);

/* Those that every stored operation shares, if there is one. */
void add_closing_procedures(Rules *rules, const Writer *w, const Reach *stored);

/* Adds the calls of one step for all that `reach` flags, which is connected to `table`. */
void write_step_calls(Text *body, const Writer *w, const Table *table, const Reach *reach,
                      Step step);

#endif
