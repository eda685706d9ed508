/* Finding out at the sync what a migration has destroyed. */
#ifndef TOMBSTONE_SETUP_VANISHED_ROWS_H
#define TOMBSTONE_SETUP_VANISHED_ROWS_H

#include "ext/setup/change.h"

/* Notes what the marked tables hold as the suspension begins. */
void vanished_rows_prepare(Task *task, const Catalog *catalog);

/* Warns of each table that has fewer rows now. One that a DROP TABLE seems to have cascaded into is
 * also added to `wiped`. */
void vanished_rows_report(Setup *setup, Names *wiped);

#endif
