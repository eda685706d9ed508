/* Whether the extension can be loaded on this SQLite and this file. */
#ifndef TOMBSTONE_SETUP_LOAD_CHECKS_H
#define TOMBSTONE_SETUP_LOAD_CHECKS_H

#include "ext/base/query.h"

/* Whatever can stop us, but for lack of memory, is found out before anything is registered.
 * Other trouble in reading the file is left for the first call: it may be encrypted, and
 * not yet have its key. Returns the open read, which keeps a writer from locking us out before we
 * know the marked tables. */
Query check_database(Task *task);

#endif
