/* What a child holds when it has lost its parent. */
#ifndef TOMBSTONE_RULES_UNLINK_H
#define TOMBSTONE_RULES_UNLINK_H

#include "ext/rules/joins.h"

/* False if unlinking would put NULL in a NOT NULL column. */
bool can_unlink(const Relation *relation);

/* Whether an unlinked child refers to the parent that its default names, rather than to nothing. */
bool unlinks_to_default(const Relation *relation);

/* For such a relation, the condition that the default names no parent, or one in the work table. */
const char *default_parent_is_lost(const Writer *w, const Relation *relation);

/* The SET clause that unlinks a child, and the condition that a row is still unlinked. */
const char *unlink_assignment(const Writer *w, const Relation *relation);
const char *is_unlinked(const Writer *w, const Relation *relation, const char *row);

/* The SET clause for a trashed child whose parent is destroyed. */
const char *orphan_assignment(const Writer *w, const Relation *relation);

#endif
