/* Counts the rows of the application's tables. */
#ifndef TOMBSTONE_CLI_CENSUS_H
#define TOMBSTONE_CLI_CENSUS_H

#include "ext/cli/base/run.h"

/* A JSON array with an object for each table: `name`, `live_rows`, and, null unless it is marked,
 * `strategy`, `deleted_rows`, `retention` and `trash_table`. A count that cannot be had is null.
 * A dropped table whose trash is kept is listed too. */
const char *census_take(Run *run);

#endif
