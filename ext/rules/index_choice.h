/* Keeping the planner on the index that serves a relation.
 *
 * Take a WITHOUT ROWID child with the key (tenant, id), which refers to its parent by (tenant, n).
 * Without statistics SQLite expects ten rows for a tenant, and so searches the key rather than the
 * index on (tenant, n): all of a tenant's rows for each parent. It expects fewer rows of a range,
 * so the join says `n = x` once more as `n BETWEEN x AND x`. Unlike INDEXED BY, that survives the
 * loss of the index; and unlike unlikely() or a covering first step, it works for an expression's.
 */
#ifndef TOMBSTONE_RULES_INDEX_CHOICE_H
#define TOMBSTONE_RULES_INDEX_CHOICE_H

#include "ext/catalog/catalog.h"

/* The link to repeat as a range, which is the last in the index; or NULL if there is no need. */
const Link *link_to_repeat(const Relation *relation);

#endif
