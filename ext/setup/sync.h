/* tombstone_suspend and tombstone_sync. Each returns the function's JSON. */
#ifndef TOMBSTONE_SETUP_SYNC_H
#define TOMBSTONE_SETUP_SYNC_H

#include "ext/setup/connection.h"

const char *setup_suspend(Task *task, Connection *connection);
const char *setup_sync(Task *task, Connection *connection, const char *options);

#endif
