/* Stored checks that the schema is still the one that the rules were written for. Our functions
 * compare the two in full; plain SQL has only these, and only where a change could lose or miss a
 * row. */
#ifndef TOMBSTONE_RULES_WATCH_H
#define TOMBSTONE_RULES_WATCH_H

#include "ext/rules/rules.h"

/* Refuses to remove rows if the trash would miss a new column, or if a foreign key that we do not
 * know of may destroy their children. */
void write_removal_watch(Text *body, const Writer *w, const Table *table);

/* Refuses to cascade if a new table may be a child that the cascade would miss. */
void write_stamp_watch(Text *body, const Writer *w, const Table *table);

/* Whether an INSERT needs no second look: nothing has been created since the table's unique indexes
 * were last counted, and no conflict has been noted. */
const char *is_calm(const Writer *w, const Table *table);

/* The second look. It refuses REPLACE while the table has a unique index that we do not know of. */
void write_insert_watch(Text *body, const Writer *w, const Table *table);

void add_watch_rules(Rules *rules, const Writer *w);

#endif
