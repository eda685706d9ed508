/* A hash index on one column, for the length of a statement. SQLite builds no automatic index on a
 * virtual table, so a join on a column without an index would scan it once for every outer row. */
#ifndef TOMBSTONE_VTAB_LOOKUP_H
#define TOMBSTONE_VTAB_LOOKUP_H

#include "vtab/plan.h"

typedef struct LookupEntry {
  Int64 handle;
  unsigned hash;
  unsigned next; /* the number, from 1, of the next entry in its bucket; or 0 */
} LookupEntry;

/* All zeroes is not built. */
typedef struct Lookup {
  LookupEntry *entries;
  unsigned *buckets;
  unsigned mask;
  int term;
  Int64 changes; /* sqlite3_total_changes64 when it was built */
} Lookup;

void lookup_build(Task *task, Lookup *lookup, VirtualTable *table, const Plan *plan, int term);
void lookup_free(Lookup *lookup);

/* Values that can be equal, under any affinity and any built-in collation, hash alike. */
unsigned lookup_hash(Task *task, sqlite3_value *source);

/* The entry after `number` that has the hash, or the first for 0. Returns its number, or 0. */
unsigned lookup_next(const Lookup *lookup, unsigned hash, unsigned number);

#endif
