/* A query's rows, in a form in which two right answers are equal. */
#ifndef TEST_MODEL_DIFFERENTIAL_ANSWER_H
#define TEST_MODEL_DIFFERENTIAL_ANSWER_H

#include "test/support/text.h"

typedef struct {
  char *sql;
  bool ordered; /* The SQL settles the order of the rows. */
  /* The SQL may return any of several values that compare equal, such as 1 and 1.0, or 'a' and
   * 'A ' under some collation. */
  bool picks_among_equals;
} Query;

/* Runs one statement with the LITERALS bound to its parameters, and adds a line for each row.
 * Returns SQLite's result code. */
int answer_fetch(sqlite3 *db, const Query *query, TextList *rows);

#endif
