/* The unique values that a restore would run into. */
#ifndef TOMBSTONE_RULES_STEPS_CONFLICTS_H
#define TOMBSTONE_RULES_STEPS_CONFLICTS_H

#include "ext/rules/checks.h"

void add_conflict_check(Checks *checks, const Writer *w, Place place);

#endif
