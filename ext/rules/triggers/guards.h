/* The row triggers on a user's table that refuse what would lose a row, and that keep our records
 * in step with its keys. */
#ifndef TOMBSTONE_RULES_TRIGGERS_GUARDS_H
#define TOMBSTONE_RULES_TRIGGERS_GUARDS_H

#include "ext/rules/rule.h"

void add_guards(Rules *rules, const Writer *w, const Table *table);

/* The trigger that only names the tracked columns, for ALTER TABLE to rename. */
void add_name_trigger(Rules *rules, const Writer *w, const Table *table);

/* A trigger that only names the marked tables that are connected to `owner`. It outlives them, and
 * so stops the RENAME of a rebuild, which would leave a table without its rules. */
void add_anchor(Rules *rules, const Writer *w, const Table *owner);

/* Why a DELETE on a soft table is refused, and what to do instead. */
const char *delete_refusal(Task *task, const Catalog *catalog, const Table *table);

/* A table that must not be dropped has a trigger of one of these kinds. DROP TABLE asks the
 * authorizer about each trigger, so that holds in a connection that has not seen the table. */
#define NO_DELETE "nodelete"
#define NO_DROP "nodrop"
#define NO_DROP_TRASH "nodroptrash"
bool refuses_drop(const Table *table);

/* The statement that moves a ledger entry from the old key of a row to its new one. `when` may be
 * NULL. */
const char *ledger_follow(const Writer *w, const Table *table, const char *when);

#endif
