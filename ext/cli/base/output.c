#include "ext/cli/base/output.h"

#include "ext/cli/base/escape.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/reword.h"

#include <stdio.h>

/* A failed write shows in ferror, which output_end reads. */
static void print_line(FILE *stream, const char *prefix, const char *escaped) {
  progress_clear();
  (void)fprintf(stream, "%s%s\n", prefix, escaped);
}

void say(const Run *run, const char *pattern, ...) {
  if (failed(run) || run->json) return;
  va_list arguments;
  va_start(arguments, pattern);
  print_line(stdout, "", escape_text(keep(sqlite3_vmprintf(pattern, arguments)), -1));
  va_end(arguments);
}

void say_each(Run *run, const char *sql, Parameters parameters) {
  for (sqlite3_stmt *rows = query_open(run, sql, parameters); query_next(run, rows);) {
    say(run, "%s", query_column(rows, 0));
  }
}

void tell(const char *pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  (void)fflush(stdout);
  print_line(stderr, "tombstone: ", escape_text(keep(sqlite3_vmprintf(pattern, arguments)), -1));
  va_end(arguments);
}

void tell_warnings(Run *run, const char *result) {
  if (run->json) return;
  sqlite3_stmt *rows =
      query_open(run, "SELECT value FROM json_each(?1, '$.warnings')", WITH(result));
  while (query_next(run, rows)) {
    tell("warning: %s", reword(query_column(rows, 0)));
  }
}

void answer(Run *run, const char *json) {
  if (!run->json || !json) return;
  print_line(stdout, "", escape_json(json));
  run->has_answered = true;
}

const char *counted(long long count, const char *noun) {
  return format("%lld %s%s", count, noun, count == 1 ? "" : "s");
}

void output_end(Run *run) {
  progress_clear();
  if (run->message && !run->has_answered) {
    answer(run, format("{\"error\":%s,\"exit_code\":%d}", escape_as_json_string(run->message, -1),
                       run->status));
  }
  if (fflush(stdout) != 0 || ferror(stdout)) fail(run, STATUS_FAILED, "cannot write the output");
  if (run->message) tell("%s", run->message);
}
