/* The stored steps, which carry out every deletion and restore, whoever asks for it.
 *
 * Each group of tables (one table, or those on a cycle) has a procedure for each verb. STEP_PLAN
 * adds to the work table what its rows there lead to. STEP_APPLY checks and changes its rows. An
 * operation plans every group, parents first, and then applies them: VERB_REMOVE children first,
 * the others parents first. */
#ifndef TOMBSTONE_RULES_STEPS_H
#define TOMBSTONE_RULES_STEPS_H

#include "ext/rules/rules.h"

typedef enum Verb { VERB_STAMP, VERB_REMOVE, VERB_RESTORE, VERB_COUNT } Verb;
typedef enum Step { STEP_PLAN = 1, STEP_APPLY = 2 } Step;

extern const char *const verb_names[];

bool group_has_verb(Tables group, Verb verb);

/* The statement that calls a step with the writer's arguments. */
const char *step_call(const Writer *w, Tables group, Verb verb, Step step);

/* Every group that has steps at all has those of VERB_REMOVE. */
void add_steps(Rules *rules, const Writer *w, Tables group);

/* The statements that every operation ends with, in this order. */
const char *announce_call(const Writer *w,
                          const char *after); /* 0 before the steps apply, 1 after */
const char *settle_call(const Writer *w); /* if it may have restored or destroyed deleted rows */
const char *finish_call(const Writer *w);

void add_shared_rules(Rules *rules, const Writer *w);

/* The work rows whose row is deleted, destroyed or restored, rather than merely moved. */
#define IS_CHANGED "(mode IN (1, 3, 5) OR mode = 2 AND was IS NULL)"

/* The bodies of the steps. */
void write_stamp_plan(Text *body, const Writer *w, Tables group);
void write_stamp_apply(Text *body, const Writer *w, Tables group);
void write_remove_plan(Text *body, const Writer *w, Tables group);
void write_remove_apply(Text *body, const Writer *w, Tables group);
void write_restore_plan(Text *body, const Writer *w, Tables group);
void write_restore_apply(Text *body, const Writer *w, Tables group);

/* Whether SQLite's own foreign key would act from one row of the table on another, so that they
 * must be removed one by one, leaves first. */
bool removes_one_by_one(const Table *table);
void add_one_by_one(Rules *rules, const Writer *w, const Table *table);

/* Adds the statement that notes each work row's key, where its locator is not its key. */
void add_key_survey(Text *body, const Writer *w, Place place);

/* Adds the statement that counts `count` rows as done. An operation that ends with fewer than it
 * planned fails: a RAISE(IGNORE) or a conflict clause has got in its way. */
void add_tally(Text *body, const Writer *w, const char *count);

/* changes(), and the row that the user's own statement changes. */
const char *changes_with_own_row(const Writer *w, const Table *table, const char *condition);

#endif
