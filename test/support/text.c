/* Strings and lists of strings for tests. */
#include "test/support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINES_BEFORE_DIFFERENCE = 10, LINES_SHOWN = 30 };

_Noreturn static void out_of_memory(void) {
  (void)fputs("out of memory\n", stderr);
  abort();
}

void *must_allocate(void *memory) {
  if (!memory) out_of_memory();
  return memory;
}

void *grow_array(void *items, size_t count, size_t item_size) {
  /* The capacity is the next power of two, so it need not be stored. */
  bool full = (count & (count - 1)) == 0;
  if (!full) return items;
  return must_allocate(sqlite3_realloc64(items, (count ? 2 * count : 1) * item_size));
}

char *text_format(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  return must_allocate(text);
}

char *text_finish(sqlite3_str *text) {
  if (sqlite3_str_errcode(text) != SQLITE_OK) out_of_memory();
  char *finished = sqlite3_str_finish(text);
  return finished ? finished : text_format("");
}

bool text_equal(const char *left, const char *right) {
  return strcmp(left, right) == 0;
}

static void append_quoted(sqlite3_str *text, const unsigned char *bytes, int size) {
  sqlite3_str_appendchar(text, 1, '\'');
  for (int i = 0; i < size; i++) {
    if (bytes[i] < ' ' || bytes[i] == '\'' || bytes[i] == '\\') {
      sqlite3_str_appendf(text, "\\x%02x", bytes[i]);
    } else {
      sqlite3_str_appendchar(text, 1, (char)bytes[i]);
    }
  }
  sqlite3_str_appendchar(text, 1, '\'');
}

static void append_real(sqlite3_str *text, double value) {
  /* The C library's printf round-trips every double. SQLite's does not. */
  char digits[32];
  if (snprintf(digits, sizeof digits, "%.17g", value) < 0) abort();
  sqlite3_str_appendf(text, "%s%s", digits, strpbrk(digits, ".en") ? "" : ".0");
}

void text_append_column(sqlite3_str *text, sqlite3_stmt *statement, int column) {
  switch (sqlite3_column_type(statement, column)) {
  case SQLITE_INTEGER:
    sqlite3_str_appendf(text, "%lld", sqlite3_column_int64(statement, column));
    break;
  case SQLITE_FLOAT:
    append_real(text, sqlite3_column_double(statement, column));
    break;
  case SQLITE_TEXT: {
    const unsigned char *bytes = sqlite3_column_text(statement, column);
    append_quoted(text, bytes, sqlite3_column_bytes(statement, column));
    break;
  }
  case SQLITE_BLOB: {
    const unsigned char *bytes = sqlite3_column_blob(statement, column);
    int size = sqlite3_column_bytes(statement, column);
    sqlite3_str_appendall(text, "x'");
    for (int i = 0; i < size; i++)
      sqlite3_str_appendf(text, "%02x", bytes[i]);
    sqlite3_str_appendall(text, "'");
    break;
  }
  default:
    sqlite3_str_appendall(text, "NULL");
  }
}

void text_list_take(TextList *list, char *item) {
  list->items = grow_array(list->items, list->count, sizeof *list->items);
  list->items[list->count++] = item;
}

static int compare_items(const void *left, const void *right) {
  return strcmp(*(char *const *)left, *(char *const *)right);
}

void text_list_sort(TextList *list) {
  if (list->count > 1) qsort(list->items, list->count, sizeof *list->items, compare_items);
}

void text_list_clear(TextList *list) {
  for (size_t i = 0; i < list->count; i++)
    sqlite3_free(list->items[i]);
  sqlite3_free(list->items);
  *list = (TextList){0};
}

static size_t common_prefix(const TextList *left, const TextList *right) {
  size_t same = 0;
  while (same < left->count && same < right->count &&
         text_equal(left->items[same], right->items[same])) {
    same++;
  }
  return same;
}

bool text_list_equal(const TextList *left, const TextList *right) {
  return left->count == right->count && common_prefix(left, right) == left->count;
}

static void print_excerpt(const char *title, const TextList *list, size_t difference) {
  size_t first = difference > LINES_BEFORE_DIFFERENCE ? difference - LINES_BEFORE_DIFFERENCE : 0;
  printf("  %s:%s\n", title, list->count ? "" : " no rows");
  if (first > 0) printf("    (%zu lines)\n", first);
  for (size_t i = first; i < list->count && i < first + LINES_SHOWN; i++) {
    printf("  %c %s\n", i == difference ? '>' : ' ', list->items[i]);
  }
  if (list->count > first + LINES_SHOWN) {
    printf("    (%zu more)\n", list->count - first - LINES_SHOWN);
  }
}

void text_list_print_difference(const TextList *expected, const TextList *actual) {
  size_t difference = common_prefix(expected, actual);
  print_excerpt("expected", expected, difference);
  print_excerpt("actual", actual, difference);
}
