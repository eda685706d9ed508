/* What `log` and `trash` share: --limit. */
#ifndef TOMBSTONE_CLI_LISTING_H
#define TOMBSTONE_CLI_LISTING_H

#include "ext/cli/base/run.h"

/* A value for LIMIT, as text. */
const char *listing_limit(const Run *run);

/* Says so if only some of the rows of `table`, a quoted name, were shown. */
void listing_end(Run *run, int shown, const char *table);

#endif
