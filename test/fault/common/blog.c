#include "test/fault/common/blog.h"

static const char schema[] =
    "CREATE TABLE users(id INTEGER PRIMARY KEY, email TEXT UNIQUE, photo BLOB);"
    "CREATE TABLE posts(id INTEGER PRIMARY KEY, user_id INT REFERENCES users ON DELETE CASCADE,"
    "  title TEXT, score REAL DEFAULT 0.1, why TEXT);"
    "CREATE TABLE comments(id INTEGER PRIMARY KEY, post_id INT REFERENCES posts ON DELETE CASCADE,"
    "  reply_to INT REFERENCES comments ON DELETE CASCADE, body TEXT);"
    "CREATE TABLE notes(id INTEGER PRIMARY KEY,"
    "  comment_id INT REFERENCES comments ON DELETE SET NULL);"
    "CREATE TABLE tags(post_id INT REFERENCES posts ON DELETE CASCADE, name TEXT,"
    "  PRIMARY KEY (post_id, name)) WITHOUT ROWID;"
    "CREATE TABLE ratings(post_id INT REFERENCES posts ON DELETE CASCADE, stars INT);"
    "CREATE TABLE accounts(id INTEGER PRIMARY KEY, code TEXT UNIQUE, deleted_at DATETIME);"
    "CREATE TABLE logins(id INTEGER PRIMARY KEY, account_id INT REFERENCES accounts);"
    "CREATE TABLE journal(entry);";

static const char rows[] =
    "WITH n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 4)"
    "  INSERT INTO users SELECT i, 'zoë' || i || '@example.com', x'00ff10' FROM n;"
    "INSERT INTO posts(id, user_id, title) SELECT 2 * id - column1, id, 'Tombée ' || id || column1"
    "  FROM users, (VALUES (1), (0));"
    "WITH n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n WHERE i + 1 < %d)"
    "  INSERT INTO comments SELECT i * 8 + id, id, iif(i, (i - 1) / 2 * 8 + id, NULL),"
    "  printf('%%.150c', 'x') FROM n, posts;"
    "INSERT INTO notes SELECT id, id FROM posts;"
    "INSERT INTO tags SELECT id, column1 FROM posts, (VALUES ('c'), ('日本'));"
    "INSERT INTO ratings VALUES (8, 4), (8, 5);"
    "INSERT INTO accounts VALUES (1, 'a', NULL), (2, 'b', '2020-01-31 09:30:00');"
    "INSERT INTO logins VALUES (1, 1);";

static const char marks[] =
    "SELECT tombstone_enable('comments', '{\"strategy\": \"trash\"}');"
    "SELECT tombstone_enable('tags');"
    "SELECT tombstone_enable('posts', '{\"cascade\": true, \"reason_column\": \"why\"}');"
    "SELECT tombstone_enable('users', '{\"cascade\": true, \"retention\": \"90 days\"}');"
    "SELECT tombstone_relate('ratings', 'post_id', 'posts', '{\"on_delete\": \"hard\"}');";

void blog_create(sqlite3 *db, int comments_per_post) {
  char *fill = text_format(rows, comments_per_post);
  must_run(db, "BEGIN");
  must_run(db, schema);
  must_run(db, fill);
  must_run(db, marks);
  must_run(db, "COMMIT");
  sqlite3_free(fill);
}

void blog_create_file(const char *path, const char *pragmas, int comments_per_post) {
  remove_database(path);
  sqlite3 *db = open_loaded(path);
  must_run(db, pragmas);
  blog_create(db, comments_per_post);
  insist(sqlite3_close(db) == SQLITE_OK, "closing the new database");
}

static int add_rows(sqlite3 *db, const char *table, TextList *lines) {
  char *sql = text_format("SELECT * FROM main.\"%w\"", table);
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  sqlite3_free(sql);
  if (rc != SQLITE_OK) return rc;
  while (sqlite3_step(statement) == SQLITE_ROW) {
    sqlite3_str *line = sqlite3_str_new(NULL);
    sqlite3_str_appendall(line, table);
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
      sqlite3_str_appendchar(line, 1, ' ');
      text_append_column(line, statement, i);
    }
    text_list_take(lines, text_finish(line));
  }
  return sqlite3_finalize(statement);
}

static TextList snapshot(sqlite3 *db, bool everything) {
  TextList tables = {0};
  TextList lines = {0};
  int rc = database_texts(db, &tables,
                          "SELECT name FROM main.sqlite_master WHERE type = 'table'"
                          " AND (%d OR name NOT GLOB '*tombstone_*' AND name NOT GLOB 'sqlite_*')",
                          everything);
  for (size_t i = 0; i < tables.count && rc == SQLITE_OK; i++) {
    rc = add_rows(db, tables.items[i], &lines);
  }
  if (everything && rc == SQLITE_OK) {
    rc = database_texts(db, &lines, "SELECT coalesce(sql, name) FROM main.sqlite_master");
  }
  expect(rc == SQLITE_OK, "cannot read the database: %s", sqlite3_errmsg(db));
  text_list_clear(&tables);
  text_list_sort(&lines);
  return lines;
}

TextList snapshot_all(sqlite3 *db) {
  return snapshot(db, true);
}

TextList snapshot_rows(sqlite3 *db) {
  return snapshot(db, false);
}

static bool expect_snapshot(TextList actual, const TextList *expected, const char *what) {
  bool same = expect_same(expected, &actual, what);
  text_list_clear(&actual);
  return same;
}

bool expect_all(sqlite3 *db, const TextList *expected, const char *what) {
  return expect_snapshot(snapshot_all(db), expected, what);
}

bool expect_rows(sqlite3 *db, const TextList *expected, const char *what) {
  return expect_snapshot(snapshot_rows(db), expected, what);
}

void expect_blog_works(sqlite3 *db) {
  TextList before = snapshot_rows(db);
  expect_ok(db, "SELECT tombstone_delete('users', 1, '{\"reason\": \"déjà vu\"}')");
  expect_ok(db, "DELETE FROM posts_live WHERE title = 'Tombée 21'");
  expect_ok(db, "UPDATE posts SET deleted_at = '2026-01-31T09:30:00.123Z' WHERE id = 4");
  expect_ok(db, "SELECT tombstone_delete_many('tags', _key) FROM tags_live WHERE post_id = 5");
  expect_answer(db, "SELECT id FROM posts_live ORDER BY id", "5,6,7,8");
  expect_answer(db, "SELECT _reason || email FROM users_trash", "déjà vuzoë1@example.com");
  expect_answer(db, "SELECT DISTINCT post_id FROM comments_trash ORDER BY 1", "1,2,3,4");
  expect_answer(db, "SELECT _key FROM tags_trash WHERE post_id = 5 AND name > 'd'", "[5,\"日本\"]");
  expect(database_run(db, "DELETE FROM tags") != SQLITE_OK, "a plain DELETE is not refused");
  expect_ok(db,
            "SELECT tombstone_undo(); SELECT tombstone_restore('posts', 4);"
            "SELECT tombstone_undo(); SELECT tombstone_undo()");
  expect_rows(db, &before, "undoing does not bring the rows back");
  expect_sound(db);
  text_list_clear(&before);
}
