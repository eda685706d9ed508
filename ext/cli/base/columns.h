/* Prints the rows of a query in aligned columns. */
#ifndef TOMBSTONE_CLI_COLUMNS_H
#define TOMBSTONE_CLI_COLUMNS_H

#include "ext/cli/base/query.h"

/* The names of the query's columns are the headings. Long values are cut, but for the first
 * column's. Returns the number of rows; with none, or under --json, nothing is printed. */
int say_columns(Run *run, const char *sql, Parameters parameters);

#endif
