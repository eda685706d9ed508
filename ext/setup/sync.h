/* tombstone_suspend and tombstone_sync. Each returns the function's JSON. */
#ifndef TOMBSTONE_SETUP_SYNC_H
#define TOMBSTONE_SETUP_SYNC_H

#include "ext/setup/change.h"

const char *setup_suspend(Task *task, Connection *connection);
const char *setup_sync(Task *task, Connection *connection, const char *options);

/* The sync itself, within a change. Returns false if it fails, or Tombstone is not installed.
 * `wiped` is as for vanished_rows_report. */
bool setup_resume(Setup *setup, Json answers, Names *wiped);

#endif
