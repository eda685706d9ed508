/* Opening a database, with or without the extension, and running SQL on it. */
#ifndef TEST_SUPPORT_DATABASE_H
#define TEST_SUPPORT_DATABASE_H

#include "test/support/text.h"

typedef struct {
  const char *extension; /* The library's path, or NULL for plain SQLite. */
  bool noauth;           /* Load through the entry point that leaves the authorizer alone. */
  bool readonly;
  int busy_timeout; /* In milliseconds. It is set first, since loading reads the file. */
  bool untrusted;   /* trusted_schema off, defensive mode on, no double-quoted strings. */
} OpenOptions;

/* Returns the connection, or NULL with a message in `*error` for the caller to sqlite3_free. */
sqlite3 *database_open(const char *path, const OpenOptions *options, char **error);

/* These return SQLite's result code, and leave the message in sqlite3_errmsg(db). A `format` is
 * one for sqlite3_mprintf. */

/* Runs any number of statements and ignores their rows. */
int database_run(sqlite3 *db, const char *format, ...);

/* Reads the first value that one query returns, or 0 if there is no row. */
int database_integer(sqlite3 *db, sqlite3_int64 *value, const char *format, ...);

/* Adds the first column of each row of one query to `texts`, as text. */
int database_texts(sqlite3 *db, TextList *texts, const char *format, ...);

#endif
