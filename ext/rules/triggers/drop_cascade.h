/* Refusing a DROP TABLE that foreign keys would carry into a marked table, in any connection. These
 * triggers exist only during a suspension.
 *
 * The cascade fires the child's triggers, but so does any DELETE. They cannot look for the parent's
 * row, since a trigger that names a dropped table stops the RENAME of every rebuild. Nor can a row
 * of ours refer to the parent: PRAGMA foreign_key_check would report it after many a migration.
 *
 * So they go by sqlite_stat1, from which DROP TABLE removes the table's rows before it cascades.
 * That order is not documented. If it changes, nothing is refused here, and the sync finds the
 * loss. ext/setup/drop_watch.h puts the rows there. */
#ifndef TOMBSTONE_RULES_TRIGGERS_DROP_CASCADE_H
#define TOMBSTONE_RULES_TRIGGERS_DROP_CASCADE_H

#include "ext/rules/rule.h"

/* With a table's name, the `tbl` of a row whose `idx` is the table's rowid in sqlite_master. That
 * tells the table from one that has taken its name since. ANALYZE removes all such rows. */
#define WATCHED "_tombstone_watched_"

/* What the kinds of these triggers begin with. */
#define KEEP "keep"

void add_drop_cascade_guards(Rules *rules, const Catalog *catalog);

const char *drop_cascade_refusal(Task *task, const char *child);

#endif
