/* Compares the tables with what they held before a migration. */
#ifndef TOMBSTONE_CLI_LOSSES_H
#define TOMBSTONE_CLI_LOSSES_H

#include "ext/cli/migrate/note.h"

/* A JSON array with an object for each table that has fewer live or deleted rows, or is no longer
 * marked: `table`, `renamed_to`, `dropped`, `unmarked`, `live_before`, `live_after`,
 * `deleted_before` and `deleted_after`. The migration tools' own tables are left out. */
const char *find_losses(Run *run, const Note *note);

/* One line for each. */
void tell_losses(Run *run, const char *losses);

#endif
