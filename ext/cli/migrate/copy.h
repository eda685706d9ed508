/* The copy of the database from before a migration. */
#ifndef TOMBSTONE_CLI_COPY_H
#define TOMBSTONE_CLI_COPY_H

#include "ext/cli/base/run.h"

/* Where it is to go, as an absolute path: --copy, or a free name beside the database. */
const char *copy_choose_path(Run *run);

/* Copies what is committed, the WAL included. It never overwrites a file, and leaves none if it
 * fails. The caller's connection may hold the write lock, but must not have written yet. */
void copy_make(Run *run, const char *path);

void copy_remove(const char *path);

#endif
