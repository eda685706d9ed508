/* The indexes that the steps and the virtual tables rely on. */
#ifndef TOMBSTONE_RULES_INDEXES_H
#define TOMBSTONE_RULES_INDEXES_H

#include "ext/rules/rule.h"

void add_indexes(Rules *rules, const Writer *w, const Table *table);

/* Whether one of the user's indexes finds the table's deleted rows. */
bool stamp_is_indexed(Task *task, const Table *table);

#endif
