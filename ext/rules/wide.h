/* Procedures that call a step of every group among some connected tables.
 *
 * A row trigger that would list very many steps calls one instead, or the stored text would grow
 * with the square of the schema. So does a function that has many tables to change: each statement
 * that updates one of them compiles all that its row triggers can reach. */
#ifndef TOMBSTONE_RULES_WIDE_H
#define TOMBSTONE_RULES_WIDE_H

#include "ext/rules/steps.h"

enum { MOST_LISTED = 12 };

/* The statement that calls it for the tables connected to `table`; NULL if they are too few to have
 * one. */
const char *wide_call(const Writer *w, const Table *table, Verb verb, Step step);

/* Adds those that `table` owns. */
void add_wide_procedures(Rules *rules, const Writer *w, const Table *table);

/* Adds a call for each of the flagged ranks, in the order that the step needs. */
void write_step_calls(Text *body, const Writer *w, const bool *ranks, Verb verb, Step step);

#endif
