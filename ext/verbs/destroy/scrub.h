/* What erasing and anonymizing share: finding the row and its reasons, and leaving no bytes behind.
 */
#ifndef TOMBSTONE_VERBS_DESTROY_SCRUB_H
#define TOMBSTONE_VERBS_DESTROY_SCRUB_H

#include "ext/verbs/delete.h"

#define SCRUB_OPTION_RULES                                                                         \
  {"deletion", JSON_INTEGER, NULL}, {"skip", JSON_TEXT | JSON_ARRAY, NULL}, LOG_OPTION_RULES

/* Every row with the key, unless a deletion picks one: in the trash, a key may have had many rows.
 */
const char *is_meant(const Operation *operation, Place place);

Values key_values(Operation *operation, const Table *table);

/* Adds to `entries` the log entries that a query finds. */
void collect_entries(Operation *operation, Text *entries, const char *sql, Values values);

/* Takes the reasons of those log entries out of the log, and out of the rows that they deleted. */
void forget_reasons(Operation *operation, const Text *entries);

/* The entries that gave a reason for the key, though its row may be gone by now. */
void collect_by_key(Operation *operation, const Table *table, Text *entries);

/* A composite key is stored as text, and another release of SQLite may have given a REAL in it
 * other digits. This adds the entries for such keys among `keys`, a query with the column k. */
void collect_by_real_keys(Operation *operation, const Table *table, Text *entries, const char *keys,
                          Values values);

void fail_no_row(Operation *operation, const Table *table);

/* Runs the verb so that the old bytes are overwritten, and says where they may remain. */
void scrub(Task *task, Call *call, Body body);

#endif
