/* Asks before something is destroyed. */
#ifndef TOMBSTONE_CLI_CONFIRM_H
#define TOMBSTONE_CLI_CONFIRM_H

#include "ext/cli/base/run.h"

typedef struct Proposal {
  /* A dry run. Returns JSON that says what would go. */
  const char *(*rehearse)(Run *run);
  /* Prints that JSON. Returns false if there is nothing to ask about. */
  bool (*show)(Run *run, const char *rehearsal);
  const char *question;
} Proposal;

/* Returns whether to go ahead: at once under --yes, never under --dry-run, and otherwise if the
 * user agrees. A refusal, or the lack of a terminal, is a failure. */
bool confirm(Run *run, Proposal proposal);

#endif
