/* PRAGMA journal_mode=OFF, under which SQLite cannot roll back. */
#include "test/fault/embedding/embedding.h"

#define NO_JOURNAL "journal_mode = OFF leaves SQLite no way to roll back"

/* The cache is so small that changes reach the file before they commit. Row 1 of p is deleted, and
 * triggers refuse to let row 2 go or row 1 return, once their children have. */
static sqlite3 *open_without_journal(const char *path, const char *strategy) {
  remove_database(COPY_FILE);
  sqlite3 *db = open_loaded(path);
  insist(
      database_run(
          db,
          "PRAGMA synchronous = OFF; PRAGMA page_size = 512;"
          "CREATE TABLE p(id INTEGER PRIMARY KEY, v);"
          "CREATE TABLE c(id INTEGER PRIMARY KEY, p INT REFERENCES p ON DELETE CASCADE, v);"
          "INSERT INTO p(id) VALUES (1), (2), (3), (4);"
          "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 400)"
          "INSERT INTO c SELECT i, i %% 4 + 1, zeroblob(100) FROM n;"
          "SELECT tombstone_enable_all('{\"strategy\": \"%s\", \"cascade\": true}');"
          "SELECT tombstone_delete('p', 1);"
          "CREATE TRIGGER veto INSTEAD OF INSERT ON tombstone_events"
          " WHEN new.table_name = 'p' AND new.event || new.row_key IN ('deleted2', 'restored1', 'purged1')"
          " BEGIN SELECT RAISE(ABORT, 'vetoed'); END;"
          "CREATE TABLE receipts(receipt); CREATE TABLE late(id INTEGER PRIMARY KEY, _key);"
          "SELECT tombstone_sync(); PRAGMA cache_size = 5; PRAGMA journal_mode = OFF",
          strategy) == SQLITE_OK,
      sqlite3_errmsg(db));
  return db;
}

static void expect_off_and_close(sqlite3 *db) {
  expect_answer(db, "PRAGMA journal_mode", "off");
  expect_sound(db);
  expect_closes(db);
}

typedef struct {
  const char *before, *sql;
  int code;
  const char *message;
} Failure;

#define DRY "'{\"dry_run\": true}'"

static const Failure failures[] = {
    {"", "SELECT tombstone_delete('p', 3, " DRY ")", SQLITE_ERROR, NO_JOURNAL},
    {"", "SELECT tombstone_hard_delete_many('c', id, " DRY ") FROM c", SQLITE_ERROR, NO_JOURNAL},
    {"", "SELECT tombstone_purge('c', '{\"all\": true, \"dry_run\": true}')", SQLITE_ERROR,
     NO_JOURNAL},
    {"", "SELECT tombstone_ddl('receipts')", SQLITE_ERROR, NO_JOURNAL},
    {"BEGIN", "SELECT tombstone_erase('p', 3, " DRY ")", SQLITE_ERROR, NO_JOURNAL},

    {"", "SELECT tombstone_delete('p', 2)", SQLITE_CONSTRAINT, "vetoed"},
    {"", "SELECT tombstone_undo()", SQLITE_CONSTRAINT, "vetoed"},
    {"", "SELECT tombstone_purge('p', '{\"all\": true}')", SQLITE_CONSTRAINT, "vetoed"},
    {"", "DELETE FROM p_live", SQLITE_CONSTRAINT, "vetoed"},
    {"", "UPDATE p_trash SET v = 1, _deleted_at = NULL", SQLITE_CONSTRAINT, "vetoed"},
    {"", "INSERT INTO receipts SELECT tombstone_delete('p', column1) FROM (VALUES (3), (2))",
     SQLITE_CONSTRAINT, "vetoed"},
    {"", "SELECT tombstone_enable_all('{\"retention\": \"1 day\"}')", SQLITE_ERROR, "reserved"},

    {"BEGIN", "SELECT tombstone_delete('p', 3)", SQLITE_ERROR, NO_JOURNAL},
    {"BEGIN; INSERT INTO p(id) VALUES (9)", "DELETE FROM p_live WHERE id = 3", SQLITE_ERROR,
     NO_JOURNAL},
    {"BEGIN", "UPDATE c_trash SET v = 1, _deleted_at = NULL", SQLITE_ERROR, NO_JOURNAL},
    {"SAVEPOINT s", "SELECT tombstone_enable('receipts')", SQLITE_ERROR, NO_JOURNAL},
    {"CREATE UNIQUE INDEX u ON p(v); BEGIN", "INSERT INTO p_live(id) VALUES (9)", SQLITE_ERROR,
     NO_JOURNAL},
};

static void test_failure(const Failure *failure, const char *path, const char *strategy) {
  test_begin("without a journal, in %s, %s: %s; %s", path, strategy, failure->before, failure->sql);
  sqlite3 *db = open_without_journal(path, strategy);
  must_run(db, failure->before);
  TextList before = snapshot_all(db);
  expect_error(db, failure->sql, failure->code, failure->message);
  if (!sqlite3_get_autocommit(db)) expect_ok(db, "COMMIT");
  expect_all(db, &before, "it has changed something");
  text_list_clear(&before);
  expect_off_and_close(db);
}

static void test_success(const char *path, const char *strategy) {
  static const char *const steps[][2] = {
      {"SELECT tombstone_delete('p', 3)", "200"},
      {"UPDATE p_trash SET _deleted_at = NULL WHERE id = 3", "300"},
      {"DELETE FROM p_live WHERE id = 4", "200"},
      {"SELECT tombstone_undo()", "300"},
      {"INSERT INTO receipts SELECT tombstone_delete('p', column1) FROM (VALUES (3), (4))", "100"},
      {"BEGIN; INSERT INTO c_live(p) VALUES (2); UPDATE c_live SET v = 0; COMMIT", "101"},
      {"SELECT tombstone_enable('receipts'); SELECT tombstone_purge('c', '{\"all\": true}')",
       "101"}};
  test_begin("calls that borrow a journal, in %s, %s", path, strategy);
  sqlite3 *db = open_without_journal(path, strategy);
  for (size_t i = 0; i < COUNT_OF(steps); i++) {
    expect_ok(db, steps[i][0]);
    expect_answer(db, "SELECT count(*) FROM c_live", steps[i][1]);
    expect_answer(db, "PRAGMA journal_mode", "off");
  }
  expect_off_and_close(db);
}

/* Outside a transaction too, SQLite keeps the mode once the statement has written. */
static void test_call_after_a_write(void) {
  test_begin("without a journal, a call from a statement that has written");
  sqlite3 *db = open_without_journal(COPY_FILE, "trash");
  must_run(db, "PRAGMA cache_size = 1000");
  expect_error(db, "INSERT INTO receipts VALUES (1), (tombstone_delete('p', 3))", SQLITE_ERROR,
               NO_JOURNAL);
  expect_answer(db, "SELECT count(*) FROM c_live", "300");
  expect_off_and_close(db);
}

void test_journal(void) {
  for (size_t i = 0; i < COUNT_OF(failures); i++) {
    test_failure(&failures[i], COPY_FILE, "trash");
    test_failure(&failures[i], ":memory:", "soft");
  }
  test_success(COPY_FILE, "soft");
  test_success(":memory:", "trash");
  test_call_after_a_write();
}
