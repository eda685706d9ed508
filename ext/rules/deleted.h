/* When a deleted row was deleted, and by whom. Each is NULL for a live row. */
#ifndef TOMBSTONE_RULES_DELETED_H
#define TOMBSTONE_RULES_DELETED_H

#include "ext/rules/rows.h"

/* A column of the ledger entry of c, or what stands for it in the trash. With `misaligned`, the
 * table has no key, and its rowids have changed since the ledger was written. */
const char *deleted_record(const Writer *w, Place place, const char *column, bool misaligned);

/* The log entry that last stamped c. */
const char *deleted_entry(const Writer *w, Place place, bool misaligned);

/* A column of that entry. */
const char *deleted_log_value(const Writer *w, Place place, const char *column, bool misaligned);

/* In ISO_PATTERN; NULL if nothing tells. */
const char *deleted_time(const Writer *w, Place place, bool misaligned);

/* Whether c is deleted. */
const char *is_deleted_in(const Writer *w, Place place);

/* "table c WHERE ..." for the deleted rows of a place. */
const char *deleted_rows(const Writer *w, Place place);

/* The condition that c has the key that is bound from ?`first` on. */
const char *has_bound_key(const Writer *w, Place place, int first);

/* The same for a locator, and a row of any alias. */
const char *has_bound_locator(const Writer *w, Place place, const char *row, int first);

/* How many rows there are, as expressions. */
const char *count_of_live(const Writer *w, const Table *table);
const char *count_of_deleted(const Writer *w, Place place);

#endif
