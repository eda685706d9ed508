/* How a row trigger tells our own writes from a user's.
 *
 * While a step writes to a table, the table has its turn: a row of the work table under operation
 * -1 says so, and the view _tombstone_turns lists those. RAISE(FAIL) can leave one behind in plain
 * SQL. So there it carries a random number that the step has made last_insert_rowid(), which SQLite
 * puts back however the step's trigger ends. */
#ifndef TOMBSTONE_RULES_OWN_WRITES_H
#define TOMBSTONE_RULES_OWN_WRITES_H

#include "ext/rules/rule.h"

void add_turns_view(Rules *rules);

/* `table` is NULL while children are unlinked or linked again. With `whole`, the step may vouch for
 * every row, if no trigger of the user's can fire, and so spare the row triggers a search. */
void begin_turn(Text *body, const Writer *w, const Table *table, bool whole);
void end_turn(Text *body, const Writer *w);

/* Conditions for a row trigger. `condition` is on the work row of `row`. */
const char *is_any_turn(void);

/* For an INSERT, which changes last_insert_rowid(). It goes by the statement's time, so it may hold
 * for a millisecond too long: nothing may be lost if it does. */
const char *may_be_table_turn(const Writer *w, const Table *table);

/* A step is writing, and its operation is to change the row, now or later. */
const char *is_planned(const Writer *w, const Table *table, const char *row, const char *condition);

/* The same, and it is the table's turn. */
const char *is_due(const Writer *w, const Table *table, const char *row, const char *condition);

#endif
