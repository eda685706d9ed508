/* The authorizer's part in hide_deleted. The views change only when a function is called, so in
 * between it refuses what would get past them, or take them away. */
#ifndef TOMBSTONE_API_HIDING_GUARD_H
#define TOMBSTONE_API_HIDING_GUARD_H

#include "ext/setup/connection.h"

/* For an access outside triggers, with the setting on; `view` is the authorizer's last argument.
 * Returns why the access is denied, as a pattern whose one %s stands for `*name`; or NULL. */
const char *hiding_objection(Connection *connection, int action, const char **name,
                             const char *second, const char *database, const char *view);

#endif
