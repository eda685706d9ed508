/* Tombstone: soft delete, trash and exact undo for SQLite. */
#ifndef SQLITE_TOMBSTONE_H
#define SQLITE_TOMBSTONE_H

#include <sqlite3.h>

#define SQLITE_TOMBSTONE_VERSION "0.1.0"

#ifndef SQLITE_TOMBSTONE_API
#define SQLITE_TOMBSTONE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Loads the extension into a connection, and makes ours its authorizer. Built into a program with
 * SQLITE_CORE, it takes NULL for `api`. If `error` is not NULL, a failure sets it to a message to
 * free with sqlite3_free. Loading it again only puts the authorizer back. */
SQLITE_TOMBSTONE_API int sqlite3_tombstone_init(sqlite3 *db, char **error,
                                                const sqlite3_api_routines *api);

/* The same, but it leaves the connection's authorizer alone. */
SQLITE_TOMBSTONE_API int sqlite3_tombstone_noauth_init(sqlite3 *db, char **error,
                                                       const sqlite3_api_routines *api);

/* The first argument for sqlite3_tombstone_authorize, which lasts until the connection is closed;
 * or NULL if the extension is not loaded in it. It runs SQL, so do not call it from an authorizer.
 */
SQLITE_TOMBSTONE_API void *sqlite3_tombstone_guard(sqlite3 *db);

/* Our check, for a host that has an authorizer of its own. Call it first from there, for every
 * action, with the arguments that SQLite gave. It returns SQLITE_OK or SQLITE_DENY. */
SQLITE_TOMBSTONE_API int sqlite3_tombstone_authorize(void *guard, int action, const char *first,
                                                     const char *second, const char *database,
                                                     const char *trigger);

#ifdef __cplusplus
}
#endif

#endif
