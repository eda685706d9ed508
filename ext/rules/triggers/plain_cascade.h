/* The row triggers that turn plain SQL into an operation on many rows. Each opens a log entry, and
 * calls the stored steps that it can reach. */
#ifndef TOMBSTONE_RULES_TRIGGERS_PLAIN_CASCADE_H
#define TOMBSTONE_RULES_TRIGGERS_PLAIN_CASCADE_H

#include "ext/rules/steps/step_parts.h"

void add_cascade_triggers(Rules *rules, const Writer *w, const Table *table, Verb verb);

#endif
