/* The steps that bring rows back. */
#ifndef TOMBSTONE_RULES_STEPS_RESTORE_STEPS_H
#define TOMBSTONE_RULES_STEPS_RESTORE_STEPS_H

#include "ext/rules/steps/step_parts.h"

/* "table(columns) SELECT values" of the trash row c. If the table has a stamp, that goes by the
 * work row w. */
const char *returning_columns(const Writer *w, const Table *table);

/* What follows SET, to make a row live again in its table. */
const char *unstamping(const Writer *w, const Table *table);

/* These go before either: see add_rights_check. */
void write_rights_checks(Text *body, const Writer *w, const Table *table);

/* The body of STEP_INSERT_ROWS. */
void write_row_insertions(Text *body, const Writer *w, Tables group);

void write_restore_apply(Text *body, const Writer *w, Tables group);

/* Whether those break a foreign key on the way, and so run as the stored STEP_INSERT_ROWS. */
bool inserts_by_step(Task *task, Tables group);

#endif
