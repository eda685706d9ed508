/* Reading and writing the stored set-up: _tombstone_meta and _tombstone_tables. */
#ifndef TOMBSTONE_CATALOG_STORE_H
#define TOMBSTONE_CATALOG_STORE_H

#include "ext/catalog/catalog.h"

/* Fails if the file's format is newer than ours. Returns it, or 0 if Tombstone is not installed. */
int store_check_format(Task *task);

/* Whether _tombstone_meta is there, and has not been emptied. */
bool store_has_settings(Task *task);

/* Writes what differs from the stored set-up. Returns whether anything did. */
bool store_save(Task *task, const Catalog *catalog);

#endif
