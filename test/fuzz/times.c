/* Durations and times: the input is read as each, and its first bytes as a number. */
#include "test/fuzz/harness.h"

#include "ext/base/query.h"
#include "ext/base/times.h"

#include <stdlib.h>

#define SOME_TIME "2026-03-31T09:30:00.123Z"

static bool is_iso(Task *task, const char *time) {
  return query_int(task, "SELECT strftime(" ISO_PATTERN ", ?1) IS ?1", VALUES(text_value(time)));
}

static void try_duration(Task *task, const char *text) {
  Duration duration = duration_read(task, text, "older_than");
  if (was_refused(task)) return;
  require(duration.months >= 0 && duration.milliseconds >= 0, "a duration is not negative", text);
  const char *earlier = time_before(task, SOME_TIME, duration);
  require(is_iso(task, earlier), "going back gives a time", earlier);
  int order = strcmp(earlier, SOME_TIME);
  require(duration.months || duration.milliseconds ? order < 0 : order == 0,
          "going back gives an earlier time", earlier);
}

static void try_time(Task *task, Value value) {
  const char *time = time_read(task, value, "at");
  if (was_refused(task)) return;
  require(is_iso(task, time), "a time is in the stored spelling", time);
  if (value.type != SQLITE_TEXT || text_contains(value.bytes, "now")) return;
  /* SQLite rounds to a millisecond, and we truncate. */
  require(!query_int(task, "SELECT abs(julianday(?1) - julianday(?2)) * 86400000 > 1.5",
                     VALUES(value, text_value(time))),
          "SQLite reads the same time, if it reads one", time);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Task task = {.db = &lasting_connection("")->db};
  char *text = input_text(data, size);
  try_duration(&task, text);
  task_end(&task);
  try_time(&task, text_value(text));
  task_end(&task);
  if (size >= sizeof(Int64)) {
    Value number = {.type = size % 2 ? SQLITE_INTEGER : SQLITE_FLOAT};
    memcpy(&number.integer, data, sizeof number.integer);
    try_time(&task, number);
    task_end(&task);
  }
  free(text);
  return 0;
}
