/* Applying a step without SQLite's foreign-key scans.
 *
 * If a foreign key to a numeric column is untyped or TEXT, SQLite enforces it by scanning the
 * child once for each parent row, whatever indexes there are. Where that would cost more than one
 * PRAGMA foreign_key_check, the step is compiled without enforcement and checked afterwards, as
 * SQLite advises for a table rebuild. If the check finds anything, the step is rolled back and run
 * in the usual way, so the outcome is always the one that enforcement gives. */
#ifndef TOMBSTONE_VERBS_ENFORCEMENT_H
#define TOMBSTONE_VERBS_ENFORCEMENT_H

#include "ext/verbs/step_cache.h"

/* The STEP_APPLY of one group. */
typedef struct Sparing {
  const Writer *w;
  int flags;
  const bool *quiet; /* by rank: writing to it fires no trigger of the user's */
  int rank;
  Verb verb;
  Script script;
} Sparing;

/* Runs it, if that is safe and pays. Returns false if the caller is still to run it. */
bool apply_sparing_scans(Task *task, const Sparing *step);

#endif
