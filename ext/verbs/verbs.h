/* The verbs, as the SQL functions and the virtual tables call them. Each is all or nothing, but for
 * verb_purge, which commits as it goes. */
#ifndef TOMBSTONE_VERBS_VERBS_H
#define TOMBSTONE_VERBS_VERBS_H

#include "ext/setup/connection.h"
#include "ext/verbs/receipt.h"

typedef struct Call {
  Connection *connection;
  const char *table;
  Json options;

  /* The rows: keys as users give them; or, if `located`, each as 1 for the trash or 0 for the table
   * itself, followed by its locator; or all deleted rows, if `everything`. */
  const Packed *rows;
  bool located, everything;
  const Packed *sources; /* if each key was read from a known row of the trash: those, located */
  bool from_trash;       /* the keys may have been read from a _trash or _all table */
  bool single;           /* it is an error if the key names no row */

  bool nested;     /* within a statement or a call that sets changes() itself */
  bool is_part;    /* of a call that rolls a dry run back itself */
  bool vetoed;     /* set if a trigger of the user's has refused a row */
  bool conflicted; /* set if it is refused because a key or a unique value is taken */
  bool one_write;  /* see atomic_run_one_write */
  Int64 entry;  /* the log entry to go on with, or 0 for a new one; set to the one that was used */
  void *detail; /* the verb's own */
  Text *unscrubbed; /* the items of that JSON array, while an erasure runs */
  Receipt receipt;
} Call;

typedef void (*VerbFunction)(Task *task, Call *call);

void verb_delete(Task *task, Call *call);
void verb_hard_delete(Task *task, Call *call);
void verb_restore(Task *task, Call *call);

/* With `single`, `entry` is the deletion, or one in the action. */
void verb_undo(Task *task, Call *call);
void verb_undo_action(Task *task, Call *call);

/* `rows` has the time. */
void verb_undo_since(Task *task, Call *call);

/* By age; `table` may be NULL. */
void verb_purge(Task *task, Call *call);

/* The given deleted rows. One that has to be kept is an error. */
void verb_purge_rows(Task *task, Call *call);

void verb_erase(Task *task, Call *call);

/* `detail` is the JSON text of the new values. */
void verb_anonymize(Task *task, Call *call);

extern const OptionRule delete_options[], hard_delete_options[], restore_options[], undo_options[],
    purge_options[], erase_options[], anonymize_options[];

/* The options that nearly every verb takes. */
#define LOG_OPTION_RULES                                                                           \
  {"reason", JSON_TEXT | JSON_NULL, NULL}, {"actor", JSON_TEXT | JSON_INTEGER | JSON_NULL, NULL},  \
      {"at", JSON_TEXT | JSON_NUMBER | JSON_NULL, NULL}, {"skip_events", JSON_BOOL, NULL}, {       \
    "dry_run", JSON_BOOL, NULL                                                                     \
  }
#define RETURNING_OPTION_RULE                                                                      \
  { "returning", JSON_BOOL | JSON_TEXT | JSON_ARRAY, NULL }

#endif
