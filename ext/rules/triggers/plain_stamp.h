/* The row triggers that turn a plain UPDATE of the stamp into a deletion or a restore of that one
 * row. */
#ifndef TOMBSTONE_RULES_TRIGGERS_PLAIN_STAMP_H
#define TOMBSTONE_RULES_TRIGGERS_PLAIN_STAMP_H

#include "ext/rules/steps/step_parts.h"

void add_row_stamp_trigger(Rules *rules, const Writer *stored, const Table *table);

/* The trigger that turns time_of_stamp into a log entry's time, if any table needs it. */
void add_log_time_rule(Rules *rules, const Writer *w);

/* What the triggers of a cascade share with them. */
const char *stamp_event(const Writer *w, const Table *table);
const char *is_users_stamp(const Writer *w, const Table *table);
const char *is_users_clearing(const Writer *w, const Table *table);
const char *time_of_stamp(const Writer *w, const Table *table);

/* The ledger must still have its entry, under the key of `row`. */
void write_reason_return(Text *body, const Writer *w, const Table *table, const char *row);

#endif
