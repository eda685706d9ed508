/* A host may replace BINARY, NOCASE and RTRIM, so their names say nothing of how they compare. */
#ifndef TOMBSTONE_VTAB_COLLATIONS_H
#define TOMBSTONE_VTAB_COLLATIONS_H

#include "ext/base/db.h"

/* A bit for each of those three names; 0 for any other. */
unsigned collation_bit(const char *name);

/* Whether that collation behaves as SQLite's own do: it sorts digits before letters, and ignores
 * nothing but the case of ASCII letters and trailing spaces. The answer is kept until
 * db_schema_epoch moves on, as it does when a collation is replaced. */
bool collation_is_built_in(Task *task, unsigned bit);

#endif
