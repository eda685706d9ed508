#include "test/fuzz/harness.h"

#include "ext/tombstone.h"

#include <stdio.h>
#include <stdlib.h>

void require(bool holds, const char *expectation, const char *seen) {
  if (holds) return;
  (void)fprintf(stderr, "expected: %s\nseen: %s\n", expectation, seen ? seen : "nothing");
  abort();
}

char *input_text(const uint8_t *data, size_t size) {
  char *text = strndup((const char *)data, size);
  if (!text) abort();
  return text;
}

void must_run(sqlite3 *db, const char *sql) {
  int rc = sqlite3_exec(db, sql, NULL, NULL, NULL);
  require(rc == SQLITE_OK, sql, sqlite3_errmsg(db));
}

sqlite3 *open_plain(void) {
  sqlite3 *db = NULL;
  require(sqlite3_open(":memory:", &db) == SQLITE_OK, "a database opens", NULL);
  return db;
}

Connection *load_into(sqlite3 *db) {
  require(sqlite3_tombstone_init(db, NULL, NULL) == SQLITE_OK, "the extension loads", NULL);
  return sqlite3_tombstone_guard(db);
}

Connection *lasting_connection(const char *setup) {
  static Connection *connection;
  if (connection) return connection;
  connection = load_into(open_plain());
  must_run(connection->db.handle, setup);
  return connection;
}

bool was_refused(const Task *task) {
  if (!failed(task)) return false;
  require(task->rc == SQLITE_ERROR && has_prefix(task->message, "tombstone: "),
          "a refusal is an error of ours", task_message(task));
  return true;
}
