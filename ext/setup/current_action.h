/* Which action a connection's new log entry belongs to: that of its transaction or, where each call
 * commits by itself, that of the statement that makes the calls. */
#ifndef TOMBSTONE_SETUP_CURRENT_ACTION_H
#define TOMBSTONE_SETUP_CURRENT_ACTION_H

#include "ext/base/sqlite.h"

typedef struct CurrentAction {
  Int64 first, last;     /* its log entries so far */
  unsigned data_version; /* of the file at the last; each commit changes it */
  unsigned statement;    /* the one that made the last, or 0 */
  unsigned calling;      /* the one that is calling a function now, or 0 */
  unsigned statements;   /* how many have been numbered */
} CurrentAction;

/* Sets `calling`. It serves a scalar function, or an aggregate's xStep. */
void action_note_caller(CurrentAction *action, sqlite3_context *context);

/* Takes in a new log entry, and returns the first of its action. */
Int64 action_join(CurrentAction *action, sqlite3 *handle, Int64 entry);

#endif
