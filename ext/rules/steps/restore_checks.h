/* The checks of a restore. */
#ifndef TOMBSTONE_RULES_STEPS_RESTORE_CHECKS_H
#define TOMBSTONE_RULES_STEPS_RESTORE_CHECKS_H

#include "ext/rules/checks.h"

void add_parent_checks(Checks *checks, const Writer *w, Place place);
void add_key_check(Checks *checks, const Writer *w, const Table *table); /* of its trash */

/* What a stored check says of a parent that is deleted, and of one that is not in its table. */
const char *deleted_parent_message(Task *task, const Relation *relation);
const char *gone_parent_message(Task *task, const Relation *relation, Place child);

/* Whether the returning trash row c, with its work row w, cannot have its rowid back. */
const char *rowid_is_taken(const Writer *w, const Table *table);

#endif
