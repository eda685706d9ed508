/* Runs SQL on the database. A failure goes to the run, with the exit code that fits it. */
#ifndef TOMBSTONE_CLI_QUERY_H
#define TOMBSTONE_CLI_QUERY_H

#include "ext/cli/base/run.h"

#include <stddef.h>

/* Texts to bind to ?1, ?2 and so on; NULL binds NULL. They must outlast the statement. */
typedef struct Parameters {
  const char *const *items;
  int count;
} Parameters;

#define WITH(...)                                                                                  \
  ((Parameters){(const char *const[]){__VA_ARGS__},                                                \
                (int)(sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))})
#define NO_PARAMETERS ((Parameters){NULL, 0})

/* Records what `rc`, a result of a call on `db`, means. */
void query_check(Run *run, sqlite3 *db, int rc);

/* NULL after a failure, which query_next takes for no rows. */
sqlite3_stmt *query_open(Run *run, const char *sql, Parameters parameters);

/* Call it until it returns false, which also finalizes the statement. */
bool query_next(Run *run, sqlite3_stmt *statement);

/* A copy, or NULL for NULL. */
const char *query_column(sqlite3_stmt *statement, int column);

/* Runs a statement to its end, and returns the first value of its first row, or NULL. */
const char *query(Run *run, const char *sql, Parameters parameters);

/* The same as a number, with 0 for NULL. */
long long query_number(Run *run, const char *sql, Parameters parameters);

#endif
