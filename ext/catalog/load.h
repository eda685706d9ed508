/* Loading the catalog: matching each stored record with a table of today's schema. */
#ifndef TOMBSTONE_CATALOG_LOAD_H
#define TOMBSTONE_CATALOG_LOAD_H

#include "ext/catalog/catalog.h"

/* Returns a catalog with one reference, or NULL. If nothing is installed it has no tables, unless
 * `always` is set. */
Catalog *catalog_load(Task *task, bool always);

/* A hash of all that a catalog is made from, which is much cheaper than loading one. */
Int64 catalog_fingerprint(Task *task);

/* Reads the relations again, after `tracked_now` has been corrected. */
void catalog_relate_again(Task *task, Catalog *catalog);

#endif
