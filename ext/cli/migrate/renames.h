/* Tells a table that a migration renamed from one that it dropped. */
#ifndef TOMBSTONE_CLI_RENAMES_H
#define TOMBSTONE_CLI_RENAMES_H

#include "ext/cli/migrate/note.h"

/* A JSON object from old names to new ones. `census` is the one from after the migration. A table
 * that is gone counts as renamed only if a new table has its trash, or each of its rows. */
const char *find_renames(Run *run, const Note *note, const char *census);

#endif
