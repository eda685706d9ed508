/* The list of commands, and the help that is made from it. */
#ifndef TOMBSTONE_CLI_USAGE_H
#define TOMBSTONE_CLI_USAGE_H

#include "ext/cli/base/run.h"

typedef struct Command {
  const char *name;
  int bit;              /* its FOR_ bit */
  const char *operands; /* those after DATABASE, for the help */
  int least, most;      /* how many of them it takes */
  const char *activity; /* for the progress line */
  void (*perform)(Run *run);
  const char *summary;
} Command;

/* NULL if there is none of that name. */
const Command *command_find(const char *name);

/* Such as "tombstone trash DATABASE TABLE". */
const char *command_synopsis(const Command *command);

/* For one command, or for all if it is NULL. */
void say_help(const Command *command);

#endif
