/* Rows as text. That of a table's row is `t0|tag|id|…|`, so its first two fields identify it. */
#ifndef TEST_MODEL_COMMON_ROWS_H
#define TEST_MODEL_COMMON_ROWS_H

#include "test/support/text.h"

void rows_append_value(sqlite3_str *text, sqlite3_value *value);

/* Steps the statement to its end, adds its rows, and returns the result of resetting it. */
int rows_read(sqlite3_stmt *statement, TextList *rows);

bool rows_same_identity(const char *left, const char *right);

/* Returns the first of `rows` with the identity of `row`, or NULL. */
const char *rows_find(const TextList *rows, const char *row);

/* Returns those that `others` lack, on one line, for the caller to sqlite3_free. */
char *rows_missing_from(const TextList *rows, const TextList *others);

#endif
