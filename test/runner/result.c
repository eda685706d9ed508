/* Fetching, sorting and hashing a query's result. */
#include "test/runner/result.h"

#include "test/runner/md5.h"

#include <string.h>

static char *format_text(sqlite3_stmt *statement, int column, bool ascii_only) {
  const unsigned char *bytes = sqlite3_column_text(statement, column);
  int size = sqlite3_column_bytes(statement, column);
  if (size == 0) return text_format("(empty)");
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (int i = 0; i < size; i++) {
    bool printable = bytes[i] >= ' ' && bytes[i] != 0x7f && (bytes[i] < 0x80 || !ascii_only);
    sqlite3_str_appendchar(text, 1, (char)(printable ? bytes[i] : '@'));
  }
  return text_finish(text);
}

static char *format_value(const Result *result, sqlite3_stmt *statement, int column, char type) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return text_format("NULL");
  switch (type) {
  case 'I':
    return text_format("%lld", sqlite3_column_int64(statement, column));
  case 'R':
    return text_format("%.3f", sqlite3_column_double(statement, column));
  default:
    return format_text(statement, column, result->ascii_only);
  }
}

/* Whether `sql` holds more than spaces and comments. */
static bool has_statement(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  bool found = sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK || statement;
  return sqlite3_finalize(statement) != SQLITE_OK || found;
}

/* SQLite numbers a subquery's repeated names, as in "deleted_at:1". */
static bool is_skipped(const Result *result, sqlite3_stmt *statement, int column) {
  return result->skips_tombstones &&
         sqlite3_strglob("deleted_at*", sqlite3_column_name(statement, column)) == 0;
}

static char *read_row(Result *result, sqlite3_stmt *statement) {
  const char *type = result->types;
  for (int i = 0; i < sqlite3_column_count(statement); i++) {
    if (!is_skipped(result, statement, i)) {
      text_list_take(&result->values, format_value(result, statement, i, *type++));
    } else if (sqlite3_column_type(statement, i) != SQLITE_NULL) {
      return text_format("expected: live rows\n  actual: a deleted row");
    }
  }
  return NULL;
}

static char *read_rows(Result *result, sqlite3_stmt *statement) {
  int expected = (int)strlen(result->types);
  int rc = sqlite3_step(statement);
  /* The first step prepares the statement anew if the schema changed, so count after it. */
  int width = 0;
  for (int i = 0; i < sqlite3_column_count(statement); i++)
    width += !is_skipped(result, statement, i);
  if ((rc == SQLITE_ROW || rc == SQLITE_DONE) && width != expected) {
    return text_format("expected: %d columns\n  actual: %d columns", expected, width);
  }
  for (; rc == SQLITE_ROW; rc = sqlite3_step(statement)) {
    char *error = read_row(result, statement);
    if (error) return error;
  }
  return NULL;
}

char *result_fetch(Result *result, sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  const char *rest = NULL;
  char *error = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, &rest);
  if (rc == SQLITE_OK) {
    bool single = statement && !(*rest && has_statement(db, rest));
    error = single ? read_rows(result, statement) : text_format("a query is one SQL statement");
    rc = sqlite3_finalize(statement);
  }
  if (error || rc == SQLITE_OK) return error;
  return text_format("expected: rows\n  actual: error %s", sqlite3_errmsg(db));
}

static TextList join_rows(const Result *result, const char *separator) {
  size_t width = strlen(result->types);
  TextList rows = {0};
  for (size_t first = 0; first < result->values.count; first += width) {
    sqlite3_str *row = sqlite3_str_new(NULL);
    for (size_t i = 0; i < width; i++) {
      sqlite3_str_appendf(row, "%s%s", i ? separator : "", result->values.items[first + i]);
    }
    text_list_take(&rows, text_finish(row));
  }
  return rows;
}

TextList result_rows(const Result *result) {
  return join_rows(result, "|");
}

void result_sort_rows(Result *result) {
  /* A newline is in no value and sorts before all that is, so joined rows sort column by column. */
  TextList rows = join_rows(result, "\n");
  text_list_sort(&rows);
  text_list_clear(&result->values);
  for (size_t i = 0; i < rows.count; i++) {
    for (const char *value = rows.items[i]; *value;) {
      size_t length = strcspn(value, "\n");
      text_list_take(&result->values, text_format("%.*s", (int)length, value));
      value += length + (value[length] == '\n');
    }
  }
  text_list_clear(&rows);
}

char *result_hash(const Result *result) {
  sqlite3_str *lines = sqlite3_str_new(NULL);
  for (size_t i = 0; i < result->values.count; i++) {
    sqlite3_str_appendf(lines, "%s\n", result->values.items[i]);
  }
  char *text = text_finish(lines);
  char digest[MD5_HEX_SIZE];
  md5_hex(text, strlen(text), digest);
  sqlite3_free(text);
  return text_format("%lld values hashing to %s", (long long)result->values.count, digest);
}
