/* Reads the command line. */
#ifndef TOMBSTONE_CLI_ARGUMENTS_H
#define TOMBSTONE_CLI_ARGUMENTS_H

#include "ext/cli/usage.h"

/* Fills in the run, and returns its command. Returns NULL after a failure, or if it has printed the
 * help or the version. `words` excludes the program's name, and ends with NULL. */
const Command *read_arguments(Run *run, int count, char **words);

#endif
