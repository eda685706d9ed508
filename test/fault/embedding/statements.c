/* Statements that are left open or given up halfway. */
#include "test/fault/embedding/embedding.h"

static sqlite3 *open_copy(void) {
  copy_database(BLOG_FILE, COPY_FILE);
  return open_loaded(COPY_FILE);
}

static sqlite3_stmt *start(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (rc == SQLITE_OK) rc = sqlite3_step(statement);
  insist(rc == SQLITE_ROW, sqlite3_errmsg(db));
  return statement;
}

static void expect_finalizes(sqlite3_stmt *statement) {
  expect(sqlite3_finalize(statement) == SQLITE_OK, "a statement does not finalize");
}

static void test_close_v2(const char *sql, bool in_transaction) {
  test_begin("sqlite3_close_v2 with %s open%s", sql, in_transaction ? " in a transaction" : "");
  sqlite3_int64 memory = sqlite3_memory_used();
  sqlite3 *db = open_copy();
  expect_blog_works(db);
  if (in_transaction) must_run(db, "BEGIN; DELETE FROM posts_live WHERE id = 1");
  sqlite3_stmt *statement = start(db, sql);
  expect(sqlite3_close_v2(db) == SQLITE_OK, "it fails");
  expect_finalizes(statement);
  expect(sqlite3_memory_used() == memory, "the connection lives on");
}

static void test_refused_close(void) {
  test_begin("going on after sqlite3_close has refused");
  sqlite3 *db = open_copy();
  expect_blog_works(db);
  sqlite3_stmt *statement = start(db, "SELECT id FROM posts_live ORDER BY id");
  expect(sqlite3_close(db) == SQLITE_BUSY, "it closes under a statement");
  expect(sqlite3_step(statement) == SQLITE_ROW && sqlite3_column_int(statement, 0) == 2,
         "the statement does not go on");
  expect_finalizes(statement);
  expect_blog_works(db);
  expect_closes(db);
}

static void test_abandoned_aggregate(void) {
  test_begin("a _many function whose statement is reset between groups");
  sqlite3 *db = open_copy();
  const char *sql = "SELECT tombstone_delete_many('posts', id) FROM posts GROUP BY user_id";
  expect_finalizes(start(db, sql));
  expect_answer(db, "SELECT id FROM posts_trash ORDER BY id", "1,2");
  expect_closes(db);
}

static void fail_at_three(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  if (sqlite3_value_int(argv[0]) == 3) {
    sqlite3_result_error(context, "three", -1);
  } else {
    sqlite3_result_value(context, argv[0]);
  }
}

static void test_failing_query(const char *sql) {
  test_begin("%s", sql);
  sqlite3 *db = open_copy();
  insist(sqlite3_create_function(db, "fail_at_three", 1, SQLITE_UTF8, NULL, fail_at_three, NULL,
                                 NULL) == SQLITE_OK,
         "creating a function");
  TextList before = snapshot_all(db);
  expect_error(db, sql, SQLITE_ERROR, "three");
  expect_all(db, &before, "a statement that failed has changed something");
  text_list_clear(&before);
  expect_closes(db);
}

void test_statements(void) {
  static const char *const open[] = {
      "SELECT 1", "SELECT * FROM posts_live a, posts_all b WHERE a.id = b.id",
      "SELECT * FROM tombstone_tables",
      "SELECT tombstone_delete_many('posts', id) FROM posts_live GROUP BY user_id"};
  for (size_t i = 0; i < COUNT_OF(open); i++) {
    test_close_v2(open[i], false);
    test_close_v2(open[i], true);
  }
  test_refused_close();
  test_abandoned_aggregate();
  test_failing_query("SELECT tombstone_delete_many('posts', fail_at_three(id)) FROM posts_live");
  test_failing_query(
      "SELECT (SELECT tombstone_hard_delete_many('posts', id) FROM posts"
      " WHERE fail_at_three(id))");
  test_failing_query(
      "INSERT INTO journal SELECT tombstone_delete_many('posts', id) FROM posts"
      " WHERE fail_at_three(id)");
  test_failing_query(
      "SELECT tombstone_delete_many('posts', id), max(fail_at_three(id)) FROM posts");
}
