/* Sending a row that REPLACE displaces to the trash.
 *
 * No trigger fires for that row, and none can tell beforehand how a conflict will be settled. So a
 * BEFORE trigger sets each conflicting row aside, in a scratch table shaped like the trash. A copy
 * follows its row's updates, and whatever else removes the row forgets it. So a copy whose row is
 * gone was displaced. The AFTER trigger sends it to the trash; or the next write does, if a user's
 * trigger has stopped ours.
 *
 * A row in the way of the key is overwritten, or the write is refused. But a FAIL or an IGNORE can
 * leave it deleted, and do neither. Where that may happen, that row is set aside too.
 */
#ifndef TOMBSTONE_RULES_TRIGGERS_DISPLACED_H
#define TOMBSTONE_RULES_TRIGGERS_DISPLACED_H

#include "ext/rules/rule.h"

/* How many records of conflicts that came to nothing a table may keep. */
enum { SPARE_CONFLICTS = 32 };

/* Only such a table has the scratch table. Elsewhere REPLACE is refused, or can displace nothing.
 */
bool trashes_displaced_rows(const Table *table);
const char *displaced_name(const Writer *w, const Table *table);

/* The bracketed part of its CREATE TABLE. */
const char *displaced_definition(Task *task, const Table *table);

/* Whether the conflicting row, as bare_rivals finds it, is another than the one that is being
 * written. */
const char *is_displaced(const Writer *w, const Table *table, bool updating);

/* For the BEFORE trigger, and the AFTER triggers. */
void write_setting_aside(Text *body, const Writer *w, const Table *table, bool updating);
void add_displacement_rules(Rules *rules, const Writer *w, const Table *table);

/* Forget the row `old`, and the work rows. */
void write_forgetting_row(Text *body, const Writer *w, const Table *table);
void write_forgetting_planned(Text *body, const Writer *w, const Table *table);

#endif
