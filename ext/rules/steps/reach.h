/* Which steps plain SQL can set off. Only those are stored. */
#ifndef TOMBSTONE_RULES_STEPS_REACH_H
#define TOMBSTONE_RULES_STEPS_REACH_H

#include "ext/rules/steps/step_parts.h"

/* For each verb, one flag for each rank. */
typedef struct Reach {
  bool *ranks[VERB_COUNT];
} Reach;

Reach reach_new(Task *task, const Catalog *catalog);
bool is_reached(const Reach *reach, int rank);
int count_ranks(const Catalog *catalog, const bool *ranks);

/* Whether a plain DELETE, stamp or clearing of the stamp is that verb on this table. */
bool plain_sql_starts(const Table *table, Verb verb);

/* Flags, by position, the tables whose row triggers serve a plain DELETE, or a plain UPDATE of a
 * soft table's stamp, with all its cascades. */
bool *tables_changed_by_row(Task *task, const Catalog *catalog);

/* Whether the statement then needs no step. */
bool needs_no_step(const bool *by_row, const Table *table, Verb verb);

/* The steps that it needs otherwise; and those that any table needs. */
Reach reach_of(Task *task, const Catalog *catalog, const Table *table, Verb verb);
Reach reach_of_plain_sql(Task *task, const Catalog *catalog);

/* Flags, by position, the tables that SQLite's own cascade can reach from a DELETE that plain SQL
 * sets off in our triggers. The authorizer cannot tell those from a user's. */
bool *tables_under_own_cascade(Task *task, const Catalog *catalog);

#endif
