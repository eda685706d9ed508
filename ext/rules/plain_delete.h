/* The row triggers that send the rows of a plain DELETE to the trash, where its cascades need no
 * work list. Each row is copied by its own trigger, so SQLite's foreign keys and the user's
 * triggers act in their own order. A parent only lists its descendants first, so that they join its
 * deletion. */
#ifndef TOMBSTONE_RULES_PLAIN_DELETE_H
#define TOMBSTONE_RULES_PLAIN_DELETE_H

#include "ext/rules/step_parts.h"

void add_row_delete_triggers(Rules *rules, const Writer *w, const Table *table);

/* The step that lists the children of a table in the middle of such a cascade, if it is in one. */
bool has_listing_step(const Writer *w, const Table *table);
void add_listing_step(Rules *rules, const Writer *w, const Table *table);

#endif
