/* The `statement ok` and `statement error [CODE] TEXT` records. */
#include "test/runner/commands.h"

#include <string.h>

/* Indexed by primary result code. */
static const char *const CODE_NAMES[] = {
    "OK",       "ERROR",    "INTERNAL",  "PERM",   "ABORT",   "BUSY",       "LOCKED",
    "NOMEM",    "READONLY", "INTERRUPT", "IOERR",  "CORRUPT", "NOTFOUND",   "FULL",
    "CANTOPEN", "PROTOCOL", "EMPTY",     "SCHEMA", "TOOBIG",  "CONSTRAINT", "MISMATCH",
    "MISUSE",   "NOLFS",    "AUTH",      "FORMAT", "RANGE",   "NOTADB"};

static const char *code_name(int rc) {
  size_t primary = (size_t)rc & 0xff;
  return primary < COUNT_OF(CODE_NAMES) ? CODE_NAMES[primary] : "UNKNOWN";
}

/* Whether an error is the one that `expected` describes as "[CODE] TEXT", both parts optional. */
static bool error_matches(const char *expected, int rc, const char *message) {
  if (expected[0] == '[') {
    size_t length = strspn(expected + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (length > 0 && expected[1 + length] == ']') {
      const char *name = code_name(rc);
      if (strlen(name) != length || strncmp(name, expected + 1, length) != 0) return false;
      expected += length + 2;
      expected += strspn(expected, " ");
    }
  }
  return strstr(message, expected) != NULL;
}

static void judge(Run *run, bool expects_error, int rc, const char *message) {
  const char *expected = run->record.arguments;
  if (rc == SQLITE_OK && expects_error) {
    run_fail(run, "expected: error %s\n  actual: ok", expected);
  } else if (rc != SQLITE_OK && !expects_error) {
    run_fail(run, "expected: ok\n  actual: error [%s] %s", code_name(rc), message);
  } else if (rc != SQLITE_OK && !error_matches(expected, rc, message)) {
    run_fail(run, "expected: error %s\n  actual: error [%s] %s", expected, code_name(rc), message);
  } else {
    run_pass(run);
  }
}

void command_statement(Run *run) {
  Record *record = &run->record;
  const char *outcome = take_word(&record->arguments);
  bool expects_error = text_equal(outcome, "error");
  if ((!expects_error && !text_equal(outcome, "ok")) || record->expected.count > 0) {
    run_fail(run, "usage: statement ok, or statement error [CODE] TEXT, then SQL and no results");
    return;
  }
  sqlite3 *db = expects_error || run_arguments_end(run) ? current_database(run) : NULL;
  if (!db) return;

  bool corpus = run->settings->corpus;
  char *error = corpus ? corpus_before_statement(&run->corpus, db, &record->sql) : NULL;
  if (!error) {
    int rc = sqlite3_exec(db, record->sql, NULL, NULL, NULL);
    judge(run, expects_error, rc, sqlite3_errmsg(db));
    if (corpus && rc == SQLITE_OK) error = corpus_after_statement(&run->corpus, db, record->sql);
  }
  if (error) run_fail(run, "%s", error);
  sqlite3_free(error);
}
