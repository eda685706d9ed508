/* Runs the user's migration command, without a shell. */
#ifndef TOMBSTONE_CLI_CHILD_H
#define TOMBSTONE_CLI_CHILD_H

#include "ext/cli/base/run.h"

typedef struct Outcome {
  bool has_started;
  int exit_code;       /* as a shell gives it: 128 more than a signal that ended the command */
  const char *failure; /* in words, or NULL if it succeeded */
} Outcome;

/* The file that `run->program` names, by way of PATH if it has no slash. Fails if there is none. */
const char *child_find(Run *run);

/* Waits for it, and passes signals on. Under --json its output goes to the standard error. */
Outcome child_run(const Run *run, const char *file);

#endif
