/* Stored checks that the schema is still the one that the rules were written for. Our functions
 * compare the two in full; plain SQL has only these, and only where a change could lose or miss a
 * row. */
#ifndef TOMBSTONE_RULES_SCHEMA_CHECKS_H
#define TOMBSTONE_RULES_SCHEMA_CHECKS_H

#include "ext/rules/rule.h"

/* A new column brings a comma to its table's SQL. A new foreign key brings a REFERENCES to a table
 * that names its parent after one. The `word` is a part of that name that is spelled the same
 * however it is quoted. */
int count_commas(const Table *table);
bool has_odd_name(const Table *table);
const char *searchable_word(Task *task, const char *name);
int *count_references(Task *task, const Catalog *catalog); /* for each table, by position */

/* That a table still has those counts. All are SQL; `commas` and `needs_triggers` may be NULL. */
typedef struct SchemaCheck {
  const char *name, *word, *commas, *refs, *refusal;
  const char *needs_triggers; /* a rebuild drops them, and a cascade would then destroy its rows */
} SchemaCheck;

const char *schema_refusal(const Writer *w, const Table *table);

/* For a step, or a displaced row. It refuses to remove rows if the trash would miss a new column,
 * or if a foreign key that we do not know of may destroy their children. */
void write_removal_check(Text *body, const Writer *w, const Table *table);

/* Stands for the schema until the next CREATE. An index that is dropped and made again may get the
 * same rowid. */
#define LAST_OBJECT "max(rowid) || iif(rootpage, sql, '')"
#define UNTIL_NEXT_CREATE "(SELECT " LAST_OBJECT " FROM sqlite_master)"

/* Checks the table once for each value of `period`, and only `when`, which may be NULL. The check
 * is recorded first, so its refusal must end in ABORT. */
void write_periodic_check(Text *body, const SchemaCheck *check, const char *period,
                          const char *when);

/* For a step. It refuses to cascade if a new table may be a child that the cascade would miss. */
void write_new_child_check(Text *body, const Writer *w, const Table *table);

/* Refuses REPLACE while the table has a unique index that we do not know of. */
void write_new_index_check(Text *body, const Writer *w, const Table *table);

/* What follows the name in the CREATE TABLE of _tombstone_checks, which remembers such passes. */
extern const char checks_definition[];

void add_schema_check_rules(Rules *rules, const Writer *w);

#endif
