/* Children in the trash, and the records of unlinked ones, follow a change to their parent's key.
 */
#ifndef TOMBSTONE_RULES_KEY_CHANGES_H
#define TOMBSTONE_RULES_KEY_CHANGES_H

#include "ext/rules/rows.h"

/* Whether the columns on one side of a relation differ between old and new. */
const char *side_changed(const Writer *w, const Relation *relation, bool parent);

/* For an AFTER UPDATE trigger on the parent's table or its trash. */
void write_key_change(Text *body, const Writer *w, const Relation *relation, Place parent);

/* A trash table has that trigger only if more than one kind of statement can change a key there.
 * Otherwise each such statement is preceded by statements_following. */
bool trash_follows_by_trigger(const Catalog *catalog, const Table *table);

/* The rows p of a trash table, to follow FROM, are about to get `values` in `columns`. */
typedef struct KeyChange {
  const char *rows;
  const Column *const *columns;
  const char *const *values;
  int count;
} KeyChange;

Names statements_following(const Writer *w, const Table *table, KeyChange change);

#endif
