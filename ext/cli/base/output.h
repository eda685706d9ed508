/* All that the command prints goes through here, and is escaped. Formats are sqlite3_mprintf's. */
#ifndef TOMBSTONE_CLI_OUTPUT_H
#define TOMBSTONE_CLI_OUTPUT_H

#include "ext/cli/base/query.h"

/* A line of the result. Nothing is printed after a failure, or under --json. */
void say(const Run *run, const char *pattern, ...);

/* The same for the first column of each row of a query. */
void say_each(Run *run, const char *sql, Parameters parameters);

/* A line on the standard error, after "tombstone: ". */
void tell(const char *pattern, ...);

/* Prints the `warnings` of a function's result there, unless --json has them in the result. */
void tell_warnings(Run *run, const char *result);

/* Prints the result under --json. NULL prints nothing. */
void answer(Run *run, const char *json);

/* Such as "1 row" and "2 rows". */
const char *counted(long long count, const char *noun);

/* Prints the failure, if there is one, and makes a failed write one. */
void output_end(Run *run);

#endif
