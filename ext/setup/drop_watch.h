/* The rows of sqlite_stat1 by which the triggers of ext/rules/triggers/drop_cascade.h see a DROP
 * TABLE. They have no `stat`, so the query planner passes over them. */
#ifndef TOMBSTONE_SETUP_DROP_WATCH_H
#define TOMBSTONE_SETUP_DROP_WATCH_H

#include "ext/setup/change.h"

/* Watches the tables as they are now. Returns false, with a warning, if sqlite_stat1 cannot be
 * made. */
bool drop_watch_begin(Setup *setup);

/* Removes the rows, and SQLite's tables of statistics if that leaves them empty. */
void drop_watch_end(Task *task);

#endif
