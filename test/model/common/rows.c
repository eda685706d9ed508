/* Rows as text. */
#include "test/model/common/rows.h"

#include <string.h>

void rows_append_value(sqlite3_str *text, sqlite3_value *value) {
  int type = sqlite3_value_type(value);
  /* Reading a value as text converts it, and the original belongs to SQLite. */
  sqlite3_value *copy = must_allocate(sqlite3_value_dup(value));
  const char *content = type == SQLITE_NULL ? "NULL" : (const char *)sqlite3_value_text(copy);
  const char *layout = type == SQLITE_TEXT ? "'%s'|" : type == SQLITE_BLOB ? "blob %s|" : "%s|";
  sqlite3_str_appendf(text, layout, content);
  sqlite3_value_free(copy);
}

int rows_read(sqlite3_stmt *statement, TextList *rows) {
  while (sqlite3_step(statement) == SQLITE_ROW) {
    sqlite3_str *row = sqlite3_str_new(NULL);
    for (int i = 0; i < sqlite3_column_count(statement); i++)
      rows_append_value(row, sqlite3_column_value(statement, i));
    text_list_take(rows, text_finish(row));
  }
  return sqlite3_reset(statement);
}

bool rows_same_identity(const char *left, const char *right) {
  size_t length = strcspn(left, "|") + 1;
  length += strcspn(left + length, "|") + 1;
  return strncmp(left, right, length) == 0;
}

const char *rows_find(const TextList *rows, const char *row) {
  for (size_t i = 0; i < rows->count; i++) {
    if (rows_same_identity(row, rows->items[i])) return rows->items[i];
  }
  return NULL;
}

static size_t count_equal(const TextList *rows, size_t end, const char *row) {
  size_t count = 0;
  for (size_t i = 0; i < end; i++)
    count += text_equal(rows->items[i], row);
  return count;
}

char *rows_missing_from(const TextList *rows, const TextList *others) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (size_t i = 0; i < rows->count; i++) {
    const char *row = rows->items[i];
    if (count_equal(rows, i + 1, row) <= count_equal(others, others->count, row)) continue;
    sqlite3_str_appendf(text, " %s", row);
  }
  return text_finish(text);
}
