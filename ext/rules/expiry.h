/* Which deleted rows have expired. */
#ifndef TOMBSTONE_RULES_EXPIRY_H
#define TOMBSTONE_RULES_EXPIRY_H

#include "ext/base/times.h"
#include "ext/rules/rows.h"

typedef struct Expiry {
  bool given;       /* the call gives the age, so no retention counts */
  const char *test; /* if so, what follows a time that has expired; or NULL for all rows */
  const char *now;
  bool force;       /* follow cascades even to rows that are live or have not expired */
  bool every_table; /* the purge is not of one table alone */
  bool refuses;     /* a row that would have to be spared is an error */
} Expiry;

/* "<= '...'", for times at least `age` before `now`. */
const char *expiry_test(Task *task, const char *now, Duration age);

/* A table without a retention of its own goes by that of `purged`, the table being purged. */
const char *time_is_expired(Task *task, const Expiry *expiry, const char *time, const Table *table,
                            const Table *purged);

/* Whether c is deleted and has expired. A row whose stamp commonly means live never has. */
const char *is_expired(const Writer *w, const Expiry *expiry, Place place, const Table *purged);

#endif
