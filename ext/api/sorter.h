/* Whether a function's results go into a sorter that keeps only its first rows.
 *
 * The SQL does not tell. An index may make the sorter needless, and by flattening subqueries and
 * views, SQLite may bring together an ORDER BY and a LIMIT that were written apart. */
#ifndef TOMBSTONE_API_SORTER_H
#define TOMBSTONE_API_SORTER_H

#include "ext/base/task.h"

typedef enum Sorting { SORTING_KEEPS_ALL, SORTING_UNKNOWN, SORTING_DROPS } Sorting;

/* Reads the statement's bytecode. `statement` may be NULL, which gives SORTING_UNKNOWN. */
Sorting sorter_find(Task *task, sqlite3_stmt *statement, const char *function);

#endif
