#include "test/fault/common/check.h"

#include "test/support/tally.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Tally tally;
static char current_name[400];
static bool current_failed;

void test_begin(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sqlite3_vsnprintf(sizeof current_name, current_name, format, arguments);
  va_end(arguments);
  current_failed = false;
  tally.passed++;
}

bool test_failed(void) {
  return current_failed;
}

int tests_report(void) {
  return tally_report(&tally);
}

bool expect(bool holds, const char *format, ...) {
  if (holds) return true;
  char message[1000];
  va_list arguments;
  va_start(arguments, format);
  sqlite3_vsnprintf(sizeof message, message, format, arguments);
  va_end(arguments);
  printf("FAILED %s: %s\n", current_name, message);
  if (fflush(stdout) != 0) abort();
  if (!current_failed) {
    tally.passed--;
    tally.failed++;
  }
  current_failed = true;
  return false;
}

bool expect_ok(sqlite3 *db, const char *sql) {
  int rc = database_run(db, "%s", sql);
  return expect(rc == SQLITE_OK, "%.200s: [%d] %s", sql, rc, sqlite3_errmsg(db));
}

bool expect_answer(sqlite3 *db, const char *sql, const char *answer) {
  TextList rows = {0};
  int rc = database_texts(db, &rows, "%s", sql);
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (size_t i = 0; i < rows.count; i++) {
    sqlite3_str_appendf(text, "%s%s", i ? "," : "", rows.items[i]);
  }
  char *joined = text_finish(text);
  bool held = expect(rc == SQLITE_OK, "%.200s: [%d] %s", sql, rc, sqlite3_errmsg(db)) &&
              expect(text_equal(joined, answer), "%.200s: %Q, not %Q", sql, joined, answer);
  sqlite3_free(joined);
  text_list_clear(&rows);
  return held;
}

bool expect_error(sqlite3 *db, const char *sql, int code, const char *part) {
  int rc = database_run(db, "%s", sql);
  const char *message = sqlite3_errmsg(db);
  return expect(rc == code && strstr(message, part), "%.200s: [%d] %s, not [%d] %s", sql, rc,
                message, code, part);
}

bool expect_same(const TextList *expected, const TextList *actual, const char *what) {
  if (expect(text_list_equal(expected, actual), "%s", what)) return true;
  text_list_print_difference(expected, actual);
  return false;
}

bool expect_sound(sqlite3 *db) {
  return expect_answer(db, "PRAGMA integrity_check", "ok") &&
         expect_answer(db, "PRAGMA foreign_key_check", "");
}

bool expect_closes(sqlite3 *db) {
  return expect(sqlite3_close(db) == SQLITE_OK, "the connection does not close");
}

void give_up(const char *what) {
  printf("FAILED %s: cannot go on: %s\n", current_name, what);
  exit(1);
}

void must_run(sqlite3 *db, const char *sql) {
  insist(expect_ok(db, sql), "a statement of the set-up failed");
}
