/* Following the rows of a table that has no primary key through VACUUM, or a dump and reload.
 *
 * Those renumber its rowids but keep their order. The ledger has an entry for every deleted row of
 * such a table, so the nth entry is the nth deleted row's. If the first and the last entry still
 * point to deleted rows, none has moved. */
#ifndef TOMBSTONE_RULES_KEYLESS_H
#define TOMBSTONE_RULES_KEYLESS_H

#include "ext/rules/rule.h"

/* The statement that realigns the tables connected to `table`, or NULL if none can need it. */
const char *align_call(const Writer *w, const Table *table);

void add_align_procedure(Rules *rules, const Writer *w, const Table *table);
void add_align_rules(Rules *rules, const Writer *w, const Table *table);

/* For a table with a stamp and no key: whether its rowids have changed; a query of (was, now) for
 * each of them; and the statements that move the ledger's entries accordingly. */
const char *ledger_is_misaligned(const Writer *w, const Table *table);
const char *ledger_alignment(const Writer *w, const Table *table);
Names ledger_realignment(const Writer *w, const Table *table);

#endif
