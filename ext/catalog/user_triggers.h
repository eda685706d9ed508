/* What the application's own triggers do to each table, as far as their text shows. */
#ifndef TOMBSTONE_CATALOG_USER_TRIGGERS_H
#define TOMBSTONE_CATALOG_USER_TRIGGERS_H

#include "ext/catalog/catalog.h"

/* Fills in the `effects` of the catalog's tables. */
void read_user_triggers(Task *task, const Catalog *catalog);

/* Whether a trigger sets the column, unless it is the stamp or the reason. */
bool is_set_by_trigger(const Table *table, const Column *column);

/* The same, and it is neither part of the key nor one that Tombstone unlinks. */
bool is_recorded(const Table *table, const Column *column);

/* With a NULL column: whether any is. */
bool is_unlinked_by_us(const Table *table, const Column *column);

/* Whether a restore can set off a trigger that changes a row of the table, or adds one. */
bool triggers_change_rows(const Table *table);
bool triggers_add_rows(const Table *table);

/* Whether a deletion can set off one that changes a row which is still in the table. */
bool records_edits(const Table *table);

/* Whether triggers keep a count or a sum in one of its columns. */
bool has_counter(const Table *table);

#endif
