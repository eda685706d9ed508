/* Which row of a _trash or _all table a key was read from. Several rows there may have one key. */
#ifndef TOMBSTONE_VTAB_TRASH_KEYS_H
#define TOMBSTONE_VTAB_TRASH_KEYS_H

#include "ext/setup/connection.h"

/* Whether an open query on the _trash or _all table of `table` has read a key; or if `table` is
 * NULL, whether any such query is open. */
bool trash_is_being_read(const Connection *connection, const char *table);

/* If `key`, an argument of a function, came straight from the row that such a query is on, appends
 * that row to `rows` as a located one, and returns true. */
bool locate_trash_key(Task *task, const Connection *connection, const char *table,
                      sqlite3_value *key, Packed *rows);

#endif
