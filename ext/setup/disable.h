/* tombstone_disable. */
#ifndef TOMBSTONE_SETUP_DISABLE_H
#define TOMBSTONE_SETUP_DISABLE_H

#include "ext/setup/connection.h"

/* Restores all deleted rows of the table, or else purges them. */
typedef void (*EmptyTrash)(Task *task, Connection *connection, const char *table, bool restores);

/* Returns the function's JSON. */
const char *setup_disable(Task *task, Connection *connection, const char *table,
                          const char *options, EmptyTrash empty_trash);

#endif
