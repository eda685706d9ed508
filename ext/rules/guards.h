/* The row triggers on a user's table that refuse what would lose a row, and that keep our records
 * in step with its keys. */
#ifndef TOMBSTONE_RULES_GUARDS_H
#define TOMBSTONE_RULES_GUARDS_H

#include "ext/rules/rule.h"

void add_guards(Rules *rules, const Writer *w, const Table *table);

/* The trigger that only names the tracked columns, for ALTER TABLE to rename. */
void add_name_trigger(Rules *rules, const Writer *w, const Table *table);

/* Why a DELETE on a soft table is refused, and what to do instead. */
const char *delete_refusal(Task *task, const Catalog *catalog, const Table *table);

/* A table that must not be dropped has a trigger of one of these kinds, which never fires. DROP
 * TABLE asks the authorizer about each trigger, so that holds in a connection that has not seen the
 * table. */
#define NO_DROP "nodrop"
#define NO_DROP_TRASH "nodroptrash"
bool refuses_drop(const Table *table);

/* The statement that moves a ledger entry from the old key of a row to its new one. `when` may be
 * NULL. */
const char *ledger_follow(const Writer *w, const Table *table, const char *when);

#endif
