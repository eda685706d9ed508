/* The unique values that a restore would run into. */
#ifndef TOMBSTONE_RULES_STEPS_CONFLICTS_H
#define TOMBSTONE_RULES_STEPS_CONFLICTS_H

#include "ext/rules/checks.h"

void add_conflict_check(Checks *checks, const Writer *w, Place place);

typedef enum Conflicts { WITH_LIVE_ROWS, WITH_EACH_OTHER } Conflicts;

/* Queries for the locators of the returning rows that have a conflict; among each other, for all
 * but the last to be deleted. With `renumbers`, a rowid that can be replaced is no conflict. */
Names conflicting_rows(const Writer *w, Place place, Conflicts kind, bool renumbers);

#endif
