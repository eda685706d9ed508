/* Reading and writing the stored set-up: _tombstone_meta and _tombstone_tables.
 * What is read is checked as strictly as a user's options are. */
#ifndef TOMBSTONE_CATALOG_STORE_H
#define TOMBSTONE_CATALOG_STORE_H

#include "ext/catalog/catalog.h"

/* Fails if the file's format is newer than ours. Returns it, or 0 if our tables do not exist. */
int store_check_format(Task *task);

/* Creates our tables. */
void store_install(Task *task, const Catalog *catalog);

/* Writes what differs from the stored set-up. Returns whether anything did. */
bool store_save(Task *task, const Catalog *catalog);

/* Fills in the table's stamp and reason column from its record. */
void store_read_stamp(Task *task, Table *table);

#endif
