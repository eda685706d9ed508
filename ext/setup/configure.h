/* tombstone_relate and tombstone_default. */
#ifndef TOMBSTONE_SETUP_CONFIGURE_H
#define TOMBSTONE_SETUP_CONFIGURE_H

#include "ext/setup/connection.h"

/* Returns the function's JSON. */
const char *setup_relate(Task *task, Connection *connection, const char *child, const char *columns,
                         const char *parent, const char *options);

void setup_default(Task *task, Connection *connection, JsonItem setting);

#endif
