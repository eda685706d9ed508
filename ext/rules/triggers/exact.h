/* The rules that keep an undo exact through the application's own triggers. Only a table that those
 * write to has any.
 *
 * While a restore runs, work rows under KEPT name the rows that have returned from the trash, and a
 * trigger's update of one is skipped. Under the table's id negated, one says that a trigger's new
 * row would stand in the way of a saved one; under 0, that only the restore may change a column.
 *
 * Where a deletion can set off an update, the table's edits record it: for each log `entry`, row
 * and column `name`, the value that `was` there and the one that is `now`. */
#ifndef TOMBSTONE_RULES_TRIGGERS_EXACT_H
#define TOMBSTONE_RULES_TRIGGERS_EXACT_H

#include "ext/rules/rule.h"

#define KEPT "'kept'"

const char *edits_name(const Writer *w, const Table *table);

/* The bracketed part of its CREATE TABLE. */
const char *edits_definition(Task *task, const Table *table);

/* The value in `row` of the column that `name` names, among those that triggers set. */
const char *value_by_name(const Writer *w, const Table *table, const char *name, const char *row);

/* VACUUM may give the rowid of a row without a key to another. So its edits also have, under this
 * `name` and in `now`, a print of the values that neither a trigger nor a deletion changes. */
#define PRINT_NAME "0"
const char *edited_row_print(const Writer *w, const Table *table, const char *row);

void add_exactness_rules(Rules *rules, const Writer *w, const Table *table);

/* For the restore step: before the table's rows return from the trash, and after they have. */
void write_keeping(Text *body, const Writer *w, const Table *table);
void write_releasing(Text *body, const Writer *w, const Table *table);

/* For the remove step: the edits of a destroyed row must not pass to the next that has its key. */
void write_forgetting_edits(Text *body, const Writer *w, const Table *table);

/* Ends the query of the returning rows c, if a trigger wants each after its parent; or is "". */
const char *parents_first(const Writer *w, const Table *table);

/* The trigger that logs a deletion must fire before the `setters` of the application's. SQLite
 * fires the newest first, and this comment has ours made anew when their number changes. */
void write_precedence(Text *body, int setters);

#endif
