/* At each limit everything works, and one past it is refused with nothing changed.
 * tables=0 leaves out the slow part. */
#include "test/fault/common/blog.h"

#include <string.h>

enum { MOST_TABLES = 1000, MOST_COLUMNS = 1900, LONGEST_OPTIONS = 64 * 1024 };

static void expect_refused(sqlite3 *db, char *sql, const char *part) {
  TextList before = snapshot_all(db);
  expect_error(db, sql, SQLITE_ERROR, part);
  expect_all(db, &before, "a refusal has changed something");
  text_list_clear(&before);
  sqlite3_free(sql);
}

static void run_and_free(sqlite3 *db, char *sql) {
  must_run(db, sql);
  sqlite3_free(sql);
}

static char *delete_with_options(int length) {
  int padding = length - (int)strlen("{\"reason\":\"\"}");
  return text_format("SELECT tombstone_delete('t', 1, '{\"reason\":\"%.*c\"}')", padding, 'x');
}

static void test_options(void) {
  test_begin("options of 64 KiB");
  sqlite3 *db = open_loaded(":memory:");
  must_run(db, "CREATE TABLE t(a); INSERT INTO t VALUES (1); SELECT tombstone_enable('t')");
  expect_refused(db, delete_with_options(LONGEST_OPTIONS + 1), "64 KiB");
  expect_refused(db,
                 text_format("SELECT tombstone_set('reason', '%.*c')", LONGEST_OPTIONS + 1, 'x'),
                 "64 KiB");
  expect_refused(db, text_format("SELECT tombstone_enable('t', '%.*c')", LONGEST_OPTIONS, '['),
                 "must be a JSON object");
  run_and_free(db, delete_with_options(LONGEST_OPTIONS));
  expect_answer(db, "SELECT length(_reason) FROM t_trash", "65523");
  expect_closes(db);
}

static void test_long_names(void) {
  enum { LENGTH = 5000 };
  test_begin("names and values of %d bytes", LENGTH);
  sqlite3 *db = open_loaded(":memory:");
  char *name = text_format("a'b\"%.*c", LENGTH, 'x');
  run_and_free(db,
               text_format("CREATE TABLE \"%w\"(\"%w\" TEXT PRIMARY KEY DEFAULT \"%w\");"
                           "SELECT tombstone_enable(%Q); INSERT INTO \"%w_live\" DEFAULT VALUES;"
                           "SELECT tombstone_delete(%Q, %Q)",
                           name, name, name, name, name, name, name));
  char *query = text_format("SELECT \"%w\" FROM \"%w_trash\"", name, name);
  expect_answer(db, query, name);
  expect_refused(db,
                 text_format("SELECT tombstone_purge(NULL, json_object('older_than', %Q))", name),
                 "is not a duration");
  sqlite3_free(query);
  sqlite3_free(name);
  expect_closes(db);
}

static void create_wide_table(sqlite3 *db, const char *name, int columns) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "CREATE TABLE %s(id INTEGER PRIMARY KEY", name);
  for (int i = 2; i <= columns; i++) {
    sqlite3_str_appendf(sql, ", c%d DEFAULT %d", i, i);
  }
  sqlite3_str_appendf(sql, "); INSERT INTO %s(id) VALUES (1), (2)", name);
  run_and_free(db, text_finish(sql));
}

static void test_columns(const char *strategy) {
  test_begin("%d columns, %s", MOST_COLUMNS, strategy);
  static const char enable[] = "SELECT tombstone_enable(%Q, '{\"strategy\": \"%s\"}')";
  sqlite3 *db = open_loaded(":memory:");
  create_wide_table(db, "wide", MOST_COLUMNS);
  create_wide_table(db, "wider", MOST_COLUMNS + 1);
  expect_refused(db, text_format(enable, "wider", strategy), "more than 1900 columns");
  run_and_free(db, text_format(enable, "wide", strategy));
  TextList before = snapshot_rows(db);
  expect_answer(db,
                "SELECT tombstone_delete('wide', 1, '{\"returning\": true}')"
                " ->> '$.returned[0].c1900'",
                "1900");
  expect_ok(db,
            "DELETE FROM wide_live; UPDATE wide_trash SET c1900 = -c1900;"
            "SELECT * FROM wide_all");
  expect_answer(db, "SELECT c1900 FROM wide_trash", "-1900,-1900");
  expect_ok(db,
            "SELECT tombstone_undo(); SELECT tombstone_undo();"
            "UPDATE wide_live SET c1900 = -c1900");
  expect_rows(db, &before, "the rows do not come back");
  expect_ok(db, "INSERT INTO wide_live(c1900) VALUES (0); SELECT tombstone_erase('wide', 3)");
  text_list_clear(&before);
  expect_closes(db);
}

static void test_tables(void) {
  test_begin("%d tables", MOST_TABLES);
  sqlite3 *db = open_loaded(":memory:");
  for (int i = 1; i <= MOST_TABLES + 1; i++) {
    run_and_free(db, text_format("CREATE TABLE t%d(id INTEGER PRIMARY KEY);"
                                 "INSERT INTO t%d VALUES (1)",
                                 i, i));
  }
  expect_refused(db, text_format("SELECT tombstone_enable_all()"), "the limit is 1000");
  must_run(db, "SELECT tombstone_enable_all('{\"except\": [\"t1001\"]}')");
  expect_refused(db, text_format("SELECT tombstone_enable('t1001')"), "the limit is 1000");
  expect_ok(db,
            "DELETE FROM t1_live; SELECT tombstone_delete('t1000', 1); SELECT tombstone_undo()");
  expect_answer(db, "SELECT count(*) || ' ' || sum(live_rows) FROM tombstone_tables", "1000 999");
  expect_answer(db, "SELECT tombstone_purge(NULL, '{\"all\": true}') ->> 'rows'", "1");
  expect_closes(db);
}

int main(int argc, char **argv) {
  workspace_enter(argc, argv);
  test_options();
  test_long_names();
  test_columns("soft");
  test_columns("trash");
  if (argument_number("tables", 1)) test_tables();
  return tests_report();
}
