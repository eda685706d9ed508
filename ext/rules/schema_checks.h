/* Stored checks that the schema is still the one that the rules were written for. Our functions
 * compare the two in full; plain SQL has only these, and only where a change could lose or miss a
 * row. */
#ifndef TOMBSTONE_RULES_SCHEMA_CHECKS_H
#define TOMBSTONE_RULES_SCHEMA_CHECKS_H

#include "ext/rules/rule.h"

/* Refuses to remove rows if the trash would miss a new column, or if a foreign key that we do not
 * know of may destroy their children. */
void write_removal_check(Text *body, const Writer *w, const Table *table);

/* Refuses to cascade if a new table may be a child that the cascade would miss. */
void write_new_child_check(Text *body, const Writer *w, const Table *table);

/* Refuses REPLACE while the table has a unique index that we do not know of. */
void write_new_index_check(Text *body, const Writer *w, const Table *table);

void add_schema_check_rules(Rules *rules, const Writer *w);

#endif
