/* Adopting a column. The input's first byte picks its declaration, and the rest is its values,
 * separated by "|". */
#include "test/fuzz/harness.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/catalog/doubts.h"

#include <stdlib.h>

enum { COLUMNS = 6 };

#define SETUP                                                                                      \
  "CREATE TABLE t(a TEXT, b, c DATETIME, d INTEGER DEFAULT 0, e REAL, f BOOL DEFAULT '')"
#define SOME_SECOND "2026-01-31T09:30:07"

static void fill(Task *task, const Column *column, char *values) {
  query_run(task, "DELETE FROM t", NO_VALUES);
  const char *insert = format(task, "INSERT INTO t(%s) VALUES (nullif(?1, 'NULL'))", column->name);
  for (char *value = values; value;) {
    char *end = strchr(value, '|');
    if (end) *end++ = '\0';
    query_run(task, insert, VALUES(text_value(value)));
    value = end;
  }
  require(!failed(task), "the values are stored", task->message);
}

static void check_adopted(Task *task, const Stamp *stamp) {
  const char *name = stamp->column->name;
  const char *deleted = stamp_is_deleted(task, stamp, name);
  const char *torn = format(task, "SELECT count(*) FROM t WHERE ((%s) IS TRUE) = ((%s) IS TRUE)",
                            stamp_is_live(task, stamp, name), deleted);
  require(!query_int(task, torn, NO_VALUES), "each row is either live or deleted", torn);

  const char *written = stamp_of_time(task, stamp, "'" SOME_SECOND ".123Z'");
  query_run(task, format(task, "UPDATE t SET %s = %s", name, written), NO_VALUES);
  require(query_int(task, format(task, "SELECT %s FROM t", deleted), NO_VALUES),
          "a new stamp means deleted", written);
  const char *read = query_text(
      task, format(task, "SELECT %s FROM t", stamp_to_time(task, stamp, name)), NO_VALUES);
  require(stamp->format == FORMAT_FLAG || has_prefix(read, SOME_SECOND),
          "a new stamp reads back as its time", read);

  query_run(task, format(task, "UPDATE t SET %s = %s", name, stamp->live_literal), NO_VALUES);
  require(!query_int(task, format(task, "SELECT %s FROM t", deleted), NO_VALUES),
          "what a restore writes means live", stamp->live_literal);
  require(!failed(task), "the stamp's SQL runs", task->message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!size) return 0;
  Task task = {.db = &lasting_connection(SETUP)->db};
  char *values = input_text(data + 1, size - 1);
  Schema schema = schema_read(&task);
  Shape shape = shape_read(&task, &schema, schema_find(&schema, "t"));
  const Column *column = &shape.columns[data[0] % COLUMNS];
  fill(&task, column, values);
  Stamp stamp = stamp_adopt(&task, &shape, column, (Json){0});
  if (was_refused(&task)) {
    require(text_contains(task.message, "option"), "a refusal names an option", task.message);
  } else {
    check_adopted(&task, &stamp);
  }
  task_end(&task);
  free(values);
  return 0;
}
