/* The verbs and their steps, and the statements that several steps have. */
#ifndef TOMBSTONE_RULES_STEPS_STEP_PARTS_H
#define TOMBSTONE_RULES_STEPS_STEP_PARTS_H

#include "ext/rules/rule.h"

typedef enum Verb { VERB_STAMP, VERB_REMOVE, VERB_RESTORE, VERB_COUNT } Verb;

/* STEP_PLAN adds to the work table what a group's rows there lead to. STEP_APPLY checks and changes
 * its rows. */
typedef enum Step { STEP_PLAN, STEP_APPLY, STEP_COUNT } Step;

bool group_has_verb(Tables group, Verb verb);

/* The work rows whose row is deleted, destroyed or restored, rather than merely moved. */
#define IS_CHANGED "iif(mode = 2, was IS NULL, mode = 1 OR mode = 3 OR mode = 5)"

/* The view whose triggers are the group's stored steps, and the statement that runs one. */
const char *procedure_name(const Writer *w, Tables group);
void add_call(Text *body, const Writer *w, Tables group, const char *step);

/* SQLite checks foreign keys as each statement ends. So the tables of such a group are written in
 * one statement, by a stored step of one of these names. */
bool is_foreign_key_cycle(Tables group);
#define STEP_DELETE_ROWS "delete"
#define STEP_INSERT_ROWS "insert"

/* Adds the statement that notes each work row's key, where its locator is not its key. */
void add_key_survey(Text *body, const Writer *w, Place place);

/* Adds the statement that counts `count` rows as done, in the work row of table 0. An operation
 * that ends with fewer than it planned fails: a RAISE(IGNORE) or a conflict clause has got in its
 * way. */
void add_tally(Text *body, const Writer *w, const char *count);

/* changes(), and the row that the user's own statement changes. */
const char *changes_with_own_row(const Writer *w, const Table *table, const char *condition);

/* A condition on work rows, narrowed to those that the user's own statement does not change. */
const char *but_own_row(const Writer *w, const char *condition);

/* Updates work rows from a query whose columns are their locator and then `columns`, which the
 * assignments know as those of `excluded`. */
void add_work_update(Text *body, const Writer *w, Place place, const char *columns,
                     const char *query, const char *assignments);

#endif
