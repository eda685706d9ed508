/* SQLite traces the start of each statement. The time until the next one starts is put down to it,
 * so a statement's line includes the row triggers whose WHEN turns them away. */
#include "test/bench/profile.h"

#include "test/bench/timing.h"

#include <stdio.h>
#include <string.h>

enum { LABEL_LENGTH = 110 };

static void charge(Profile *profile) {
  if (profile->count) profile->lines[profile->current].seconds += cpu_seconds() - profile->since;
}

static int on_statement(unsigned event, void *argument, void *statement, void *text) {
  (void)event, (void)statement;
  Profile *profile = argument;
  const char *sql = text;
  while (*sql == '-' || *sql == ' ') {
    sql++;
  }
  if (strncmp(sql, "TRIGGER ", strlen("TRIGGER ")) == 0) return 0;
  charge(profile);
  char label[LABEL_LENGTH + 1];
  size_t length = 0;
  for (; *sql && length < LABEL_LENGTH; sql++) {
    bool blank = *sql == ' ' || *sql == '\n';
    if (!blank) {
      label[length++] = *sql;
    } else if (length && label[length - 1] != ' ') {
      label[length++] = ' ';
    }
  }
  label[length] = '\0';
  profile->current = 0;
  while (profile->current < profile->count &&
         !text_equal(profile->lines[profile->current].label, label)) {
    profile->current++;
  }
  if (profile->current == profile->count) {
    profile->lines = grow_array(profile->lines, profile->count, sizeof *profile->lines);
    profile->lines[profile->count++] = (ProfileLine){text_format("%s", label), 0};
  }
  profile->since = cpu_seconds();
  return 0;
}

void profile_start(Profile *profile, sqlite3 *db) {
  if (sqlite3_trace_v2(db, SQLITE_TRACE_STMT, on_statement, profile) != SQLITE_OK)
    job_fail("cannot trace");
}

void profile_finish(Profile *profile, sqlite3 *db) {
  charge(profile);
  if (sqlite3_trace_v2(db, 0, NULL, NULL) != SQLITE_OK) job_fail("cannot stop tracing");
  double total = 0;
  for (size_t i = 0; i < profile->count; i++) {
    total += profile->lines[i].seconds;
  }
  for (size_t i = 0; i < profile->count; i++) {
    double percent = 100 * profile->lines[i].seconds / total;
    if (percent >= 1) printf("  %3.0f%%  %s\n", percent, profile->lines[i].label);
    sqlite3_free(profile->lines[i].label);
  }
  sqlite3_free(profile->lines);
}
