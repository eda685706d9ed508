/* Noticing that a tool has dropped tables of ours. */
#ifndef TOMBSTONE_CATALOG_LOSSES_H
#define TOMBSTONE_CATALOG_LOSSES_H

#include "ext/catalog/catalog.h"

/* Fills in the catalog's `losses`, and has the tables drift that they concern. */
void note_losses(Task *task, Catalog *catalog);

#endif
