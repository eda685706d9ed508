/* _tombstone_list(?): a table of the rows in a List, so that one statement can take many values.
 * Its columns are v1 and v2. */
#ifndef TOMBSTONE_BASE_LIST_H
#define TOMBSTONE_BASE_LIST_H

#include "ext/base/value.h"

int list_register(sqlite3 *handle);

#endif
