/* Makes `noauth` the default entry point of a second library, for hosts that cannot name an entry
 * point, such as PHP. */
#include "ext/tombstone.h"

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

EXPORTED int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  return sqlite3_tombstone_noauth_init(db, error, api);
}
