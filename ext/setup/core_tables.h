/* The tables and public views that every marked file has. */
#ifndef TOMBSTONE_SETUP_CORE_TABLES_H
#define TOMBSTONE_SETUP_CORE_TABLES_H

#include "ext/setup/change.h"

/* Creates those that are missing, and renews the views of an older release. */
void core_tables_ensure(Setup *setup);

bool lacks_core_table(const Catalog *catalog);

/* Whether this is one of the public views, rather than something of the application's. */
bool is_public_view(const SchemaEntry *entry);

#endif
