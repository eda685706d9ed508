/* How a row trigger tells our own writes from a user's.
 *
 * Before a step writes to a table, it makes last_insert_rowid() a number that names the operation
 * and the table. SQLite puts the old value back when the step's trigger ends, however it ends, so
 * unlike a flag in a table this cannot be left set by RAISE(FAIL). */
#ifndef TOMBSTONE_RULES_TURN_H
#define TOMBSTONE_RULES_TURN_H

#include "ext/rules/rows.h"

/* Adds the statements that give the table its turn. With `may_be_quiet`, FLAG_QUIET lets its row
 * triggers skip their look at the work table. */
void add_turn(Text *body, const Writer *w, const Table *table, bool may_be_quiet);

/* Conditions for a row trigger. */
const char *is_not_quiet(const Writer *w, const Table *table);
const char *is_table_turn(const Writer *w, const Table *table);
const char *is_any_turn(const Writer *w);

/* Whether the running operation has a work row for `row` that meets `condition`. */
const char *is_running(const Writer *w, const Table *table, const char *row, const char *condition);

#endif
