/* What follows from the options and relations: who needs a trash table, which tables the stored
 * rules must name, and the order to visit them in. */
#ifndef TOMBSTONE_CATALOG_DERIVE_H
#define TOMBSTONE_CATALOG_DERIVE_H

#include "ext/catalog/catalog.h"

/* Works out all that follows from the options and relations. Call it again after changing them. */
void catalog_derive(Task *task, Catalog *catalog);

#endif
