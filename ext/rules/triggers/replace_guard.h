/* Guarding rows against REPLACE, which fires no trigger for the row that it destroys.
 *
 * A BEFORE trigger notes each conflict with a protected row in _tombstone_clashes. An ordinary
 * conflict never gets as far as the AFTER trigger; one that does was settled by REPLACE, and is
 * refused there. */
#ifndef TOMBSTONE_RULES_TRIGGERS_REPLACE_GUARD_H
#define TOMBSTONE_RULES_TRIGGERS_REPLACE_GUARD_H

#include "ext/rules/rule.h"

void add_replace_guards(Rules *rules, const Writer *w, const Table *table);

/* The AFTER trigger's part. */
void write_replace_refusal(Text *body, const Writer *w, const Table *table, bool updating);

#endif
