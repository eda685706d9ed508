/* The rows in the trash that an application's DELETE trigger ties to a parent, where no relation
 * does. These serve the extension's own statements only. */
#ifndef TOMBSTONE_RULES_STEPS_TRIGGER_CHILDREN_H
#define TOMBSTONE_RULES_STEPS_TRIGGER_CHILDREN_H

#include "ext/rules/steps/closure.h"

/* From p to its child c, for one of a table's `effects.cascades` that has links. The child gets
 * the parent's mode. */
Edge edge_by_trigger(const Writer *w, const Relation *cascade, Place parent, Place child);

/* Has those children follow the table's trashed rows that are about to get a new key. */
void write_trigger_children_following(Text *body, const Writer *w, const Table *table);

#endif
