/* The commands. Each opens the database, and leaves it to the caller to close. */
#ifndef TOMBSTONE_CLI_COMMANDS_H
#define TOMBSTONE_CLI_COMMANDS_H

#include "ext/cli/base/run.h"

void command_enable(Run *run);
void command_status(Run *run);
void command_log(Run *run);
void command_trash(Run *run);
void command_undo(Run *run);
void command_restore(Run *run);
void command_purge(Run *run);
void command_uninstall(Run *run);
void command_migrate(Run *run);
void command_sync(Run *run);

#endif
