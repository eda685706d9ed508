/* Shadow tables, in which virtual tables keep their rows. They look ordinary, but are not the
 * application's to mark or relate. */
#ifndef TOMBSTONE_CATALOG_SHADOWS_H
#define TOMBSTONE_CATALOG_SHADOWS_H

#include "ext/catalog/catalog.h"

Names shadow_tables(Task *task, const Catalog *catalog);

#endif
