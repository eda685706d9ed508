/* Composite keys: the input is read as a key, and is also made the parts of a row's key, which
 * must come back from its _key. */
#include "test/fuzz/harness.h"

#include "ext/base/query.h"
#include "ext/verbs/keys.h"

#include <stdlib.h>

enum { WIDTH = 3 };

#define SETUP "CREATE TABLE t(a, b, c, PRIMARY KEY (a, b, c)); SELECT tombstone_enable('t')"

static void try_key(Task *task, const Table *table, const char *key) {
  Values parts = key_parts(task, table, text_value(key));
  if (was_refused(task)) {
    require(text_contains(task->message, "malformed key"), "a malformed key", task->message);
  } else {
    require(parts.count == WIDTH, "a value for each column", key);
  }
}

static void try_round_trip(Task *task, const Table *table, Values row) {
  query_run(task, "SAVEPOINT row", NO_VALUES);
  query_run(task, "INSERT INTO t(a, b, c) VALUES (?1, ?2, ?3)", row);
  Value key = query_value(task, "SELECT _key FROM t_live", NO_VALUES);
  Values parts = key_parts(task, table, key);
  require(!failed(task), "a row's _key can be read", task->message);
  for (int i = 0; i < WIDTH; i++) {
    require(value_identical(parts.items[i], row.items[i]), "_key keeps each part", key.bytes);
  }
  query_run(task, "ROLLBACK", NO_VALUES);
  require(!failed(task), "the row is taken back", task->message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Connection *connection = lasting_connection(SETUP);
  Task task = {.db = &connection->db};
  Catalog *catalog = connection_refresh(&task, connection);
  require(catalog, "the catalog loads", task.message);
  catalog->references++;
  const Table *table = catalog_find(catalog, "t");
  char *text = input_text(data, size);
  try_key(&task, table, text);
  task_end(&task);

  Value blob = {.type = SQLITE_BLOB, .length = (int)size, .bytes = size ? (const char *)data : ""};
  Value number = int_value(0);
  if (size >= sizeof number.integer) memcpy(&number.integer, data, sizeof number.integer);
  try_round_trip(&task, table, VALUES(text_value(text), blob, number));
  task_end(&task);
  catalog_release(catalog);
  free(text);
  return 0;
}
