/* Checks that undoing the newest action gives back every marked table exactly.
 *
 * A rehearsal is REMEMBER, the statements of one action, and an undo. Rehearsals nest: UNDO_ACTION
 * ends the innermost, and UNDO_SINCE all. They go by these names in the database:
 *
 *   t0 to t9            the marked tables
 *   search0 to search9  FTS5 indexes, which must come back too
 *   unmet…              views of the rows that a trigger would rightly refuse or treat otherwise on
 *                       their return. While one has a row, a rehearsal is left out. */
#ifndef TEST_MODEL_COMMON_REHEARSAL_H
#define TEST_MODEL_COMMON_REHEARSAL_H

#include "test/support/text.h"

#define REMEMBER "-- An action starts."
#define UNDO_ACTION "SELECT tombstone_undo_action()"
#define UNDO_SINCE "SELECT tombstone_undo_since(:time_of_the_first_action)"

enum { MAX_NESTED_REHEARSALS = 3 };

typedef struct {
  TextList rows;
  sqlite3_int64 last_action;
  bool left_out;
} Snapshot;

/* Starts as {db}, a connection with the extension. */
typedef struct {
  sqlite3 *db;
  Snapshot snapshots[MAX_NESTED_REHEARSALS];
  int depth;
  long undone;   /* Actions. */
  char *failure; /* The first. Those of one kind read alike. */
  char *detail;
} Rehearsal;

/* Whether the step is one of the three above. */
bool rehearsal_takes(const char *step);

/* No transaction may be open. Returns false if the step is out of place, as after shrinking. */
bool rehearsal_step(Rehearsal *rehearsal, const char *step);

/* Whether the statements of the present action must not run. */
bool rehearsal_is_left_out(const Rehearsal *rehearsal);

void rehearsal_clear(Rehearsal *rehearsal);

#endif
