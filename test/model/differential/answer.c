/* A query's rows, in a form in which two right answers are equal. */
#include "test/model/differential/answer.h"

#include "test/model/differential/schema.h"

#include <ctype.h>
#include <math.h>

static int bind_literal(sqlite3_stmt *statement, int parameter) {
  char *sql = text_format("SELECT %s", LITERALS[parameter - 1]);
  sqlite3_stmt *literal = NULL;
  int rc = sqlite3_prepare_v2(sqlite3_db_handle(statement), sql, -1, &literal, NULL);
  if (rc == SQLITE_OK && sqlite3_step(literal) == SQLITE_ROW) {
    rc = sqlite3_bind_value(statement, parameter, sqlite3_column_value(literal, 0));
  }
  int finalized = sqlite3_finalize(literal);
  sqlite3_free(sql);
  return rc == SQLITE_OK ? finalized : rc;
}

static int bind_literals(sqlite3_stmt *statement) {
  int rc = SQLITE_OK;
  for (int i = 1; rc == SQLITE_OK && i <= sqlite3_bind_parameter_count(statement); i++) {
    if (sqlite3_bind_parameter_name(statement, i)) rc = bind_literal(statement, i);
  }
  return rc;
}

/* Appends one spelling for all values that some collation holds equal. */
static void append_representative(sqlite3_str *row, sqlite3_stmt *statement, int column) {
  int type = sqlite3_column_type(statement, column);
  double real = type == SQLITE_FLOAT ? sqlite3_column_double(statement, column) : 0;
  if (type == SQLITE_FLOAT && real == floor(real) && fabs(real) < 1e18) {
    sqlite3_str_appendf(row, "%lld", (sqlite3_int64)real);
  } else if (type == SQLITE_TEXT) {
    const unsigned char *text = sqlite3_column_text(statement, column);
    int size = sqlite3_column_bytes(statement, column);
    while (size > 0 && text[size - 1] == ' ')
      size--;
    sqlite3_str_appendall(row, "'");
    for (int i = 0; i < size; i++) {
      sqlite3_str_appendchar(row, 1, (char)(text[i] ? tolower(text[i]) : '@'));
    }
    sqlite3_str_appendall(row, "'");
  } else {
    text_append_column(row, statement, column);
  }
}

static char *format_row(sqlite3_stmt *statement, const Query *query) {
  sqlite3_str *row = sqlite3_str_new(NULL);
  for (int i = 0; i < sqlite3_column_count(statement); i++) {
    if (i > 0) sqlite3_str_appendall(row, "|");
    if (query->picks_among_equals) {
      append_representative(row, statement, i);
    } else {
      text_append_column(row, statement, i);
    }
  }
  return text_finish(row);
}

int answer_fetch(sqlite3 *db, const Query *query, TextList *rows) {
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, query->sql, -1, &statement, NULL);
  if (rc == SQLITE_OK) rc = bind_literals(statement);
  while (rc == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW) {
    text_list_take(rows, format_row(statement, query));
  }
  int finalized = sqlite3_finalize(statement);
  if (!query->ordered) text_list_sort(rows);
  return rc == SQLITE_OK ? finalized : rc;
}
