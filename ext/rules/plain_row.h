/* The row triggers that turn plain SQL into a deletion or a restore of that one row. */
#ifndef TOMBSTONE_RULES_PLAIN_ROW_H
#define TOMBSTONE_RULES_PLAIN_ROW_H

#include "ext/rules/step_parts.h"

void add_row_triggers(Rules *rules, const Writer *w, const Table *table, Verb verb);

/* What those of a cascade share with them. */
const char *stamp_event(const Writer *w, const Table *table);
const char *is_users_stamp(const Writer *w, const Table *table);
const char *is_users_clearing(const Writer *w, const Table *table);
const char *time_of_stamp(const Writer *w, const Table *table);
void write_reason_clearing(Text *body, const Writer *w, const Table *table);
const char *nested_delete_refusal(Task *task, const Table *table);

#endif
