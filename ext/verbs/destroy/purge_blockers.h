/* Which expired rows a purge must spare for the sake of others. */
#ifndef TOMBSTONE_VERBS_DESTROY_PURGE_BLOCKERS_H
#define TOMBSTONE_VERBS_DESTROY_PURGE_BLOCKERS_H

#include "ext/rules/expiry.h"
#include "ext/verbs/operation.h"

/* Plans the destruction of the seeded rows, less those that would take a live or unexpired row with
 * them or break a foreign key. Returns how many it left out. */
Int64 plan_sparing(Operation *operation, const Expiry *expiry, const Table *purged);

#endif
