/* Working out how an existing tombstone column is used. */
#ifndef TOMBSTONE_CATALOG_ADOPT_H
#define TOMBSTONE_CATALOG_ADOPT_H

#include "ext/catalog/meanings.h"

/* The likeliest reading of the column's values and declaration, given the options `format`, `live`
 * and `deleted`. It is an error if there is none. */
Stamp stamp_detect(Task *task, const Shape *shape, const Column *column, Json options);

/* Takes the user's word that the implausible numbers now in the column are in its format. */
void stamp_vouch(Task *task, const Shape *shape, Stamp *stamp);

/* A value of the column, or its default, that commonly means "live" but counts as deleted here. */
Value stamp_unknown_live(Task *task, const Shape *shape, const Stamp *stamp);
const char *stamp_unknown_live_query(Task *task, const Shape *shape, const Stamp *stamp);

/* Whether the column has a way of saying "live" that the stamp does not know. */
bool stamp_is_outdated(Task *task, const Shape *shape, const Stamp *stamp);

/* The definition of a new tombstone column, after its name. */
const char *stamp_definition(Task *task, Json options);

/* "Y" for "N", 0 for 1 and so on; or NULL. */
Value opposite_flag(Task *task, Value value);

#endif
