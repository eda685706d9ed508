/* Keeping the planner on the index that serves a relation.
 *
 * Take a WITHOUT ROWID child with the key (tenant, id), which refers to its parent by (tenant, n).
 * Without statistics SQLite expects ten rows for a tenant, and so searches the key rather than the
 * index on (tenant, n): all of a tenant's rows for each parent. So the join first finds the child's
 * key with `n BETWEEN x AND x`, of which SQLite expects fewer rows, and then the row. Unlike
 * INDEXED BY, that survives the loss of the index. Unlike `n = x`, even with unlikely(), it works
 * for an index on an expression, which an untyped column needs. */
#ifndef TOMBSTONE_RULES_INDEX_CHOICE_H
#define TOMBSTONE_RULES_INDEX_CHOICE_H

#include "ext/catalog/catalog.h"

/* The link to search as a range, which is the last in the index; or NULL if there is no need. */
const Link *link_to_search_as_range(const Relation *relation);

#endif
