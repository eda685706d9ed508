/* Bringing a file of an older stored format up to the present one. */
#ifndef TOMBSTONE_SETUP_MIGRATION_UPGRADE_H
#define TOMBSTONE_SETUP_MIGRATION_UPGRADE_H

#include "ext/catalog/catalog.h"

/* Converts the records. The caller goes on to save the catalog and install its rules. */
void upgrade_format(Task *task, Catalog *catalog);

#endif
