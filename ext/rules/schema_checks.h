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

/* The condition that those counts have changed. The arguments are SQL; `commas` may be NULL. */
const char *schema_has_changed(Task *task, const char *name, const char *word, const char *commas,
                               const char *refs);
const char *schema_refusal(const Writer *w, const Table *table);

/* For a step, or a displaced row. It refuses to remove rows if the trash would miss a new column,
 * or if a foreign key that we do not know of may destroy their children. */
void write_removal_check(Text *body, const Writer *w, const Table *table);

/* A check whose pass is remembered under `name` until the next CREATE, for where nothing would be
 * lost. All are SQL; `unless` is "", or a condition and " OR ". */
void write_remembered_check(Text *body, const char *unless, const char *name, const char *fails,
                            const char *raise);

/* For a step. It refuses to cascade if a new table may be a child that the cascade would miss. */
void write_new_child_check(Text *body, const Writer *w, const Table *table);

/* Refuses REPLACE while the table has a unique index that we do not know of. */
void write_new_index_check(Text *body, const Writer *w, const Table *table);

/* What follows the name in the CREATE TABLE of _tombstone_checks, which remembers such passes. */
extern const char checks_definition[];

void add_schema_check_rules(Rules *rules, const Writer *w);

#endif
