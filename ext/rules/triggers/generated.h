/* Keeping the generated columns of a trashed row true to its other columns. */
#ifndef TOMBSTONE_RULES_TRIGGERS_GENERATED_H
#define TOMBSTONE_RULES_TRIGGERS_GENERATED_H

#include "ext/rules/rule.h"

void add_regeneration(Rules *rules, const Writer *w, const Table *table);

#endif
