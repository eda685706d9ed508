/* The row triggers that turn plain SQL into operations: stamping or clearing the column, and DELETE
 * on a trash or permanent table. Each opens a log entry, and calls the steps that it can reach. */
#ifndef TOMBSTONE_RULES_PLAIN_H
#define TOMBSTONE_RULES_PLAIN_H

#include "ext/rules/steps.h"

/* For each verb, one flag for each rank. */
typedef struct Reach {
  bool *ranks[VERB_COUNT];
} Reach;

Reach reach_new(Task *task, const Catalog *catalog);

/* A table that reaches very many others calls shared procedures instead of listing the steps, or
 * the stored text would grow with the square of the schema. `wide` collects what those must call.
 */
void add_plain_triggers(Rules *rules, const Writer *w, const Table *table, Reach *wide);
void add_wide_procedures(Rules *rules, const Writer *w, const Reach *wide, const Table *owner);

/* Flags, by position, the tables that SQLite's own cascade can reach from a DELETE that plain SQL
 * sets off in our triggers. The authorizer cannot tell those from a user's. */
bool *tables_under_own_cascade(Task *task, const Catalog *catalog);

#endif
