/* Turns a catalog into the rules that are stored in the database: what plain SQL can reach, and no
 * more. */
#ifndef TOMBSTONE_RULES_RULES_H
#define TOMBSTONE_RULES_RULES_H

#include "ext/rules/rule.h"

/* All rules, but for those of tables that are connected to one that has drifted. */
Rules rules_generate(Task *task, const Catalog *catalog);

/* The further rules that removing rows of an unmarked table needs, which are none unless it leads
 * to a cycle. Sets `ranks` for the groups that the stored rules do not know. */
Rules rules_for_unmarked(Task *task, const Catalog *catalog, const Table *table, bool *ranks);

#endif
