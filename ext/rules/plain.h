/* The row triggers that turn plain SQL into operations: stamping or clearing the column, and DELETE
 * on a trash or permanent table. Each opens a log entry, and calls the steps that it can reach. */
#ifndef TOMBSTONE_RULES_PLAIN_H
#define TOMBSTONE_RULES_PLAIN_H

#include "ext/rules/steps.h"

void add_plain_triggers(Rules *rules, const Writer *w, const Table *table);

/* Flags, by position, the tables that SQLite's own cascade can reach from a DELETE that plain SQL
 * sets off in our triggers. The authorizer cannot tell those from a user's. */
bool *tables_under_own_cascade(Task *task, const Catalog *catalog);

#endif
