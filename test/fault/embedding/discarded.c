/* Calls whose result may be discarded, in what test/sql/discarded.test cannot set up. */
#include "test/fault/embedding/embedding.h"

#include <string.h>

static sqlite3 *open_scores(void) {
  sqlite3 *db = open_loaded(":memory:");
  must_run(db,
           "CREATE TABLE u(id INTEGER PRIMARY KEY, score INT, name TEXT COLLATE NOCASE);"
           "INSERT INTO u VALUES (1, 30, 'aa'), (2, 20, 'ab'), (3, 10, 'ac');"
           "SELECT tombstone_enable('u')");
  return db;
}

static sqlite3_stmt *prepare_with(sqlite3 *db, const char *sql, const char *value) {
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (rc == SQLITE_OK) rc = sqlite3_bind_text(statement, 1, value, -1, SQLITE_STATIC);
  insist(rc == SQLITE_OK, sqlite3_errmsg(db));
  return statement;
}

static void expect_refused(sqlite3 *db, sqlite3_stmt *statement) {
  expect(sqlite3_step(statement) == SQLITE_ERROR && strstr(sqlite3_errmsg(db), "then discards"),
         "it is not refused: %s", sqlite3_errmsg(db));
  expect(sqlite3_finalize(statement) == SQLITE_ERROR, "the error is lost");
}

static void test_open_dry_run(void) {
  test_begin("acting on the row of a sorted dry run that is still open");
  sqlite3 *db = open_scores();
  sqlite3_stmt *preview =
      prepare_with(db, "SELECT tombstone_delete('u', id, ?1) FROM u ORDER BY score LIMIT 1",
                   "{\"dry_run\": true}");
  expect(sqlite3_step(preview) == SQLITE_ROW, "the dry run is refused");
  expect_ok(db, "SELECT tombstone_delete('u', 3)");
  expect(sqlite3_reset(preview) == SQLITE_OK &&
             sqlite3_bind_text(preview, 1, "{}", -1, SQLITE_STATIC) == SQLITE_OK,
         "binding again");
  expect_refused(db, preview);
  expect_answer(db, "SELECT id FROM u_live ORDER BY id", "1,2");
  expect_closes(db);
}

static void test_bound_plan(void) {
  test_begin("a plan that sorts only once a value is bound");
  sqlite3 *db = open_scores();
  must_run(db, "CREATE INDEX by_name ON u(name)");
  const char *sql =
      "SELECT tombstone_delete('u', id) FROM u WHERE name LIKE ?1 ORDER BY id DESC LIMIT 1";
  expect_refused(db, prepare_with(db, sql, "a%"));
  sqlite3_stmt *scan = prepare_with(db, sql, "%");
  expect(sqlite3_step(scan) == SQLITE_ROW, "the scan is refused");
  expect(sqlite3_finalize(scan) == SQLITE_OK, "the scan fails");
  expect_answer(db, "SELECT id FROM u_live ORDER BY id", "1,2");
  expect_closes(db);
}

static void ignore_row(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)context;
  (void)argc;
  (void)argv;
}

static void test_host_aggregate(void) {
  test_begin("a call inside the host's own aggregate");
  sqlite3 *db = open_scores();
  insist(sqlite3_create_function(db, "collect", 1, SQLITE_UTF8, NULL, NULL, ignore_row,
                                 sqlite3_result_null) == SQLITE_OK,
         "creating a function");
  expect_error(db, "SELECT collect(tombstone_delete('u', id)) FROM u GROUP BY id HAVING id = 2",
               SQLITE_ERROR, "before HAVING");
  expect_answer(db, "SELECT id FROM u_live ORDER BY id", "1,2,3");
  expect_closes(db);
}

void test_discarded_calls(void) {
  test_open_dry_run();
  test_bound_plan();
  test_host_aggregate();
}
