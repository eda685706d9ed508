/* A table's row of _tombstone_tables. What is read is checked as strictly as a user's options are.
 */
#ifndef TOMBSTONE_CATALOG_RECORD_H
#define TOMBSTONE_CATALOG_RECORD_H

#include "ext/catalog/catalog.h"

/* The record that the table should have now. */
TableRecord record_of(Task *task, const Table *table);

/* Fills in the table's stamp and reason column from its record. */
void record_read_stamp(Task *task, Table *table);

#endif
