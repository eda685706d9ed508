/* The replica of docs/recipes.md. Each half runs only where its tool is there: a SQLite with the
 * session extension, or sqldiff and the shell. */
#define SQLITE_ENABLE_SESSION
#include "test/fault/embedding/embedding.h"

#include <stdlib.h>

#pragma weak sqlite3session_create
#pragma weak sqlite3session_attach
#pragma weak sqlite3session_changeset
#pragma weak sqlite3session_delete
#pragma weak sqlite3changeset_apply

#define DOUBLED "SELECT count(*) > 0 FROM tombstone_doctor WHERE code = 'doubled_bookkeeping'"

static const char *const strategies[] = {"soft", "trash"};

/* Each deletes post 1 and its two comments last. */
static const char *const histories[] = {
    "SELECT tombstone_delete('posts', 1)",
    "DELETE FROM posts_live WHERE id = 2; SELECT tombstone_purge(NULL, '{\"all\": true}');"
    "INSERT INTO posts(id, slug) VALUES (3, 'c'); DELETE FROM posts_live WHERE id = 1",
    NULL /* by plain SQL */};

typedef struct {
  sqlite3 *source, *replica;
  const char *table; /* the one that a session records, or NULL for all */
} Pair;

static Pair open_pair(const char *strategy) {
  remove_database("source.db");
  sqlite3 *db = open_loaded("source.db");
  insist(
      database_run(
          db,
          "CREATE TABLE posts(id INTEGER PRIMARY KEY, slug TEXT UNIQUE);"
          "CREATE TABLE comments(id TEXT PRIMARY KEY, post INT REFERENCES posts ON DELETE CASCADE);"
          "INSERT INTO posts VALUES (1, 'a'), (2, 'b');"
          "INSERT INTO comments VALUES ('x', 1), ('y', 1), ('z', 2);"
          "SELECT tombstone_enable_all('{\"strategy\": \"%s\", \"cascade\": true}')",
          strategy) == SQLITE_OK,
      sqlite3_errmsg(db));
  expect_closes(db);
  copy_database("source.db", "replica.db");
  Pair pair = {open_loaded("source.db"), open_loaded("replica.db"), NULL};
  must_run(pair.source, "PRAGMA foreign_keys = ON");
  must_run(pair.replica, "PRAGMA foreign_keys = ON");
  return pair;
}

static void close_pair(Pair pair) {
  expect_closes(pair.source);
  expect_closes(pair.replica);
}

static const char *history_sql(const char *history, const char *strategy) {
  if (history) return history;
  return text_equal(strategy, "trash") ? "DELETE FROM posts WHERE id = 1"
                                       : "UPDATE posts SET deleted_at = '2026-01-31' WHERE id = 1";
}

static int answer_conflict(void *answer, int kind, sqlite3_changeset_iter *change) {
  (void)kind;
  (void)change;
  return *(int *)answer;
}

/* Runs `sql` on the source, and returns the result of applying its changeset to the replica. */
static int replicate(Pair pair, const char *sql, int on_conflict) {
  sqlite3_session *session = NULL;
  insist(sqlite3session_create(pair.source, "main", &session) == SQLITE_OK, "starting a session");
  insist(sqlite3session_attach(session, pair.table) == SQLITE_OK, "attaching the tables");
  must_run(pair.source, sql);
  int size = 0;
  void *changes = NULL;
  insist(sqlite3session_changeset(session, &size, &changes) == SQLITE_OK, "making a changeset");
  sqlite3session_delete(session);
  int rc = sqlite3changeset_apply(pair.replica, size, changes, NULL, answer_conflict, &on_conflict);
  sqlite3_free(changes);
  return rc;
}

static void set_rules(sqlite3 *db, int on) {
  insist(sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, on, NULL) == SQLITE_OK &&
             sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, on, NULL) == SQLITE_OK,
         "switching triggers and foreign keys");
}

static void expect_same_answer(Pair pair, const char *sql) {
  TextList source = {0};
  TextList replica = {0};
  expect(database_texts(pair.source, &source, "%s", sql) == SQLITE_OK &&
             database_texts(pair.replica, &replica, "%s", sql) == SQLITE_OK,
         "%s fails", sql);
  expect_same(&source, &replica, sql);
  text_list_clear(&source);
  text_list_clear(&replica);
}

static void expect_equal(Pair pair) {
  expect_same_answer(
      pair, "SELECT json_array(id, slug, _deletion, _deleted_at) FROM posts_all ORDER BY 1");
  expect_same_answer(
      pair, "SELECT json_array(id, post, _deletion, _deleted_at) FROM comments_all ORDER BY 1");
  expect_same_answer(
      pair, "SELECT json_array(id, op, row_count, undone_by) FROM tombstone_log ORDER BY id");
}

static void expect_equal_and_undoes(Pair pair) {
  expect_equal(pair);
  expect_answer(pair.replica, DOUBLED, "0");
  expect_answer(pair.replica, "SELECT tombstone_undo() ->> 'rows'", "3");
  must_run(pair.source, "SELECT tombstone_undo()");
  expect_equal(pair);
  expect_sound(pair.replica);
}

static void test_changeset(const char *strategy, const char *sql) {
  test_begin("a changeset under %s: %s", strategy, sql);
  Pair pair = open_pair(strategy);
  set_rules(pair.replica, 0);
  expect(replicate(pair, sql, SQLITE_CHANGESET_ABORT) == SQLITE_OK, "it is not applied");
  set_rules(pair.replica, 1);
  expect_equal_and_undoes(pair);
  close_pair(pair);
}

static void test_doubling(const char *strategy, const char *sql) {
  test_begin("a changeset under %s, with triggers on: %s", strategy, sql);
  Pair pair = open_pair(strategy);
  expect(replicate(pair, sql, SQLITE_CHANGESET_OMIT) == SQLITE_OK, "it is not applied");
  expect_answer(pair.replica, DOUBLED, "1");
  expect_answer(pair.source, DOUBLED, "0");
  close_pair(pair);
}

static void test_guarded_replica(void) {
  test_begin("a changeset with triggers on inserts into a soft table, and destroys nothing");
  Pair pair = open_pair("soft");
  pair.table = "posts";
  expect(replicate(pair, "INSERT INTO posts(id, slug) VALUES (3, 'c')", SQLITE_CHANGESET_ABORT) ==
             SQLITE_OK,
         "the INSERT is not applied");
  expect_equal(pair);
  expect_error(pair.replica, "DELETE FROM posts", SQLITE_AUTH, "not authorized");
  expect(replicate(pair, "SELECT tombstone_hard_delete('posts', 3)", SQLITE_CHANGESET_ABORT) !=
             SQLITE_OK,
         "the DELETE is applied");
  expect_answer(pair.replica, "SELECT id FROM posts_live ORDER BY id", "1,2,3");
  expect_error(pair.replica, "DELETE FROM posts", SQLITE_AUTH, "not authorized");
  close_pair(pair);
}

static void test_strict_replica(void) {
  test_begin("a changeset of a strict table needs allow_raw");
  Pair pair = open_pair("soft");
  const char *strict =
      "SELECT tombstone_enable_all('{\"strict\": true}'), tombstone_set('allow_raw', 1)";
  must_run(pair.source, strict);
  must_run(pair.replica, strict);
  set_rules(pair.replica, 0);
  expect(replicate(pair, histories[0], SQLITE_CHANGESET_ABORT) == SQLITE_OK, "it is not applied");
  set_rules(pair.replica, 1);
  expect_equal_and_undoes(pair);
  close_pair(pair);
}

static bool shell_succeeds(const char *command) {
  return system(command) == 0; /* NOLINT(cert-env33-c): the recipe is a shell command */
}

static void test_sqldiff(const char *strategy, const char *sql) {
  test_begin("sqldiff under %s: %s", strategy, sql);
  Pair pair = open_pair(strategy);
  must_run(pair.source, sql);
  expect(shell_succeeds("sqldiff --transaction replica.db source.db >changes.sql &&"
                        " sqlite3 -bail replica.db '.dbconfig enable_trigger off'"
                        " 'PRAGMA foreign_keys = OFF' '.read changes.sql' >/dev/null"),
         "it is not applied");
  expect_equal_and_undoes(pair);
  close_pair(pair);
}

void test_replicas(void) {
  bool has_session = sqlite3_compileoption_used("ENABLE_SESSION");
  /* The library path may lead to a SQLite that the two programs cannot run on. */
  bool has_sqldiff =
      shell_succeeds("{ sqldiff --help && sqlite3 :memory: 'SELECT 1'; } >/dev/null 2>&1");
  for (size_t i = 0; i < COUNT_OF(strategies); i++) {
    for (size_t j = 0; j < COUNT_OF(histories); j++) {
      const char *sql = history_sql(histories[j], strategies[i]);
      if (has_session) test_changeset(strategies[i], sql);
      if (has_sqldiff) test_sqldiff(strategies[i], sql);
    }
    if (has_session) test_doubling(strategies[i], histories[0]);
  }
  if (!has_session) return;
  test_doubling("trash", history_sql(NULL, "trash"));
  test_guarded_replica();
  test_strict_replica();
}
