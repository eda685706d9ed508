/* The row triggers that send the rows of a plain DELETE to the trash, where its cascades need no
 * work list. Each row is copied by its own trigger, so SQLite's foreign keys and the user's
 * triggers act in their own order. */
#ifndef TOMBSTONE_RULES_TRIGGERS_PLAIN_DELETE_H
#define TOMBSTONE_RULES_TRIGGERS_PLAIN_DELETE_H

#include "ext/rules/steps/step_parts.h"

void add_row_delete_triggers(Rules *rules, const Writer *stored, const Table *table);

#endif
