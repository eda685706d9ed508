/* tombstone_uninstall. */
#ifndef TOMBSTONE_SETUP_UNINSTALL_H
#define TOMBSTONE_SETUP_UNINSTALL_H

#include "ext/setup/disable.h"

/* Returns the function's JSON. */
const char *setup_uninstall(Task *task, Connection *connection, const char *options,
                            EmptyTrash empty_trash);

#endif
