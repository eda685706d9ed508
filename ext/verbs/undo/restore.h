/* The part of restoring that undoing builds on. */
#ifndef TOMBSTONE_VERBS_UNDO_RESTORE_H
#define TOMBSTONE_VERBS_UNDO_RESTORE_H

#include "ext/verbs/operation.h"

extern const char *const key_conflict_names[];

#define RESTORE_OPTION_RULES                                                                       \
  {"cascade", JSON_BOOL, NULL}, {"parents", JSON_BOOL, NULL},                                      \
      {"on_key_conflict", JSON_TEXT, key_conflict_names}, RETURNING_OPTION_RULE, LOG_OPTION_RULES

/* Plans, applies and finishes the restore of the rows in the work table. `table` is the one that
 * the call or the deletion named, if it is known. Returns whether anything changed. */
bool restore_seeded(Operation *operation, const Table *table);

#endif
