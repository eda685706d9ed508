/* The end of a migration: the sync, the comparison and the verdict. */
#ifndef TOMBSTONE_CLI_FINISH_H
#define TOMBSTONE_CLI_FINISH_H

#include "ext/cli/migrate/child.h"
#include "ext/cli/migrate/note.h"

/* The database must be open, or have failed to open. `outcome` is NULL if the command's is not
 * known. The note goes once the sync is committed, so that a failed one can be run again. */
void finish_migration(Run *run, Note *note, const Outcome *outcome);

#endif
