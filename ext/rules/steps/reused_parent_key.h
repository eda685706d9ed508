/* A trashed child c whose parent is trashed or gone, while a live row has that parent's key. The
 * child never passes to that row unless the user says so. */
#ifndef TOMBSTONE_RULES_STEPS_REUSED_PARENT_KEY_H
#define TOMBSTONE_RULES_STEPS_REUSED_PARENT_KEY_H

#include "ext/rules/rows.h"

/* The condition that there is such a row. */
const char *parent_key_is_reused(const Writer *w, const Relation *relation);

/* An expression to end a refusal with: how to give c to that row, or '' if there is none. */
const char *reused_parent_key_advice(const Writer *w, const Relation *relation);

#endif
