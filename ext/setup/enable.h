/* tombstone_enable, tombstone_enable_all and tombstone_ddl. */
#ifndef TOMBSTONE_SETUP_ENABLE_H
#define TOMBSTONE_SETUP_ENABLE_H

#include "ext/setup/change.h"

/* Adds warnings about the tables that have just been marked. */
typedef void (*Advise)(Setup *setup, Names tables);

/* These return the function's JSON. */
const char *setup_enable(Task *task, Connection *connection, const char *table, const char *options,
                         Advise advise);
const char *setup_enable_all(Task *task, Connection *connection, const char *options,
                             Advise advise);

/* Returns the script. */
const char *setup_ddl(Task *task, Connection *connection, const char *table, const char *options);

#endif
