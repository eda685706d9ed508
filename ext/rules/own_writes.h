/* How a row trigger tells our own writes from a user's.
 *
 * While a step writes to a table, the table has its turn, and a row of the work table says so.
 * RAISE(FAIL) can leave that row behind in plain SQL. So there it carries a random number that the
 * step has made last_insert_rowid(), which SQLite puts back however the step's trigger ends. */
#ifndef TOMBSTONE_RULES_OWN_WRITES_H
#define TOMBSTONE_RULES_OWN_WRITES_H

#include "ext/rules/rule.h"

/* `table` is NULL while children are unlinked or linked again. With `whole`, the step may vouch for
 * every row, if no trigger of the user's can fire, and so spare the row triggers a search. */
void begin_turn(Text *body, const Writer *w, const Table *table, bool whole);
void end_turn(Text *body, const Writer *w);

/* Conditions for a row trigger. `condition` is on the work row of `row`, or NULL. */
const char *is_any_turn(const Writer *w);

/* For an INSERT, which changes last_insert_rowid(). It goes by the statement's time, so it may hold
 * for a millisecond too long: nothing may be lost if it does. */
const char *may_be_table_turn(const Writer *w, const Table *table);

/* A step is writing, and its operation is to change the row, now or later. */
const char *is_planned(const Writer *w, const Table *table, const char *row, const char *condition);

/* For a BEFORE DELETE trigger: the row is not planned. One that is, and does not meet `due` in its
 * table's turn, is skipped until it does: it may not be in the trash yet, and a foreign key that
 * cascades through a long cycle would nest too deep. */
const char *is_users_delete(const Writer *w, const Table *table, const char *condition,
                            const char *due);

#endif
