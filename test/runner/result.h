/* A query's result as sqllogictest spells it. */
#ifndef TEST_RUNNER_RESULT_H
#define TEST_RUNNER_RESULT_H

#include "test/support/text.h"

typedef struct {
  const char *types;     /* One letter a column: I, R or T. */
  bool ascii_only;       /* Print each byte beyond ASCII as '@', as the standard format does. */
  bool skips_tombstones; /* Leave out the columns named deleted_at, if they are NULL. */
  TextList values;       /* Row after row. */
} Result;

/* Runs one query into `result->values`. Returns NULL, or a message for the caller to
 * sqlite3_free. */
char *result_fetch(Result *result, sqlite3 *db, const char *sql);

void result_sort_rows(Result *result);

/* Returns one line a row, its values joined by '|'. The caller clears the list. */
TextList result_rows(const Result *result);

/* Returns "N values hashing to MD5", for the caller to sqlite3_free. */
char *result_hash(const Result *result);

#endif
