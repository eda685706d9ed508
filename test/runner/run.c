/* How records report their outcome. */
#include "test/runner/run.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Later failures in a file mostly follow from the earlier ones. */
enum { FAILURES_SHOWN = 20 };

static bool shows_failure(const Run *run) {
  return run->settings->all_failures || run->tally.failed <= FAILURES_SHOWN;
}

void run_pass(Run *run) {
  run->tally.passed++;
}

static void print_sql(const char *sql) {
  while (*sql) {
    size_t length = strcspn(sql, "\n");
    printf("  | %.*s\n", (int)length, sql);
    sql += length + (sql[length] == '\n');
  }
}

void run_fail(Run *run, const char *format, ...) {
  run->tally.failed++;
  if (!shows_failure(run)) {
    if (run->tally.failed == FAILURES_SHOWN + 1) printf("%s: more failures follow\n", run->file);
    return;
  }

  va_list arguments;
  va_start(arguments, format);
  char *problem = must_allocate(sqlite3_vmprintf(format, arguments));
  va_end(arguments);
  printf("%s:%d: FAILED%s\n", run->file, run->record.line,
         run->settings->untrusted ? " (untrusted)" : "");
  if (run->record.sql) print_sql(run->record.sql);
  printf("  %s\n", problem);
  sqlite3_free(problem);
}

void run_fail_rows(Run *run, const char *problem, const TextList *expected,
                   const TextList *actual) {
  run_fail(run, "%s", problem);
  if (shows_failure(run)) text_list_print_difference(expected, actual);
}

bool run_arguments_end(Run *run) {
  const char *rest = run->record.arguments;
  if (*rest == '\0' || *rest == '#') return true;
  run_fail(run, "unexpected \"%s\" after %s", rest, run->record.command);
  return false;
}
