/* Encodings, read-only files, and databases that live in memory or are copied page by page. */
#include "test/fault/embedding/embedding.h"

#include "test/fault/inject/cases.h"

#include <string.h>

static void test_new_database(const char *path, const char *encoding) {
  test_begin("a new database '%s' in %s", path, encoding);
  remove_database(COPY_FILE);
  sqlite3 *db = open_loaded(path);
  expect(database_run(db, "PRAGMA synchronous = OFF; PRAGMA encoding = %Q", encoding) == SQLITE_OK,
         "%s", sqlite3_errmsg(db));
  blog_create(db, COMMENTS_PER_POST);
  expect_answer(db, "PRAGMA encoding", encoding);
  expect_blog_works(db);
  expect_ok(db, "SELECT tombstone_enable('accounts', '{\"unique\": \"live\"}')");
  expect_answer(db, "SELECT _deleted_at FROM accounts_trash", "2020-01-31T09:30:00.000Z");
  expect_ok(db, "SELECT tombstone_anonymize('users', 2, '{\"email\": \"né-{key}\"}')");
  expect_answer(db, "SELECT email || hex(photo) FROM users_trash", "né-200FF10");
  expect_answer(db, "SELECT tombstone_purge(NULL, '{\"all\": true}') ->> '$.tables.posts'", "2");
  expect_answer(db, "SELECT message FROM tombstone_doctor WHERE code = 'out_of_sync'", "");
  expect_closes(db);
}

static void test_read_only(bool by_pragma) {
  for (const Case *subject = cases; subject < cases + case_count; subject++) {
    if (subject->effect != CHANGES || subject->without_blog || subject->plain) continue;
    if (subject->prepare && by_pragma) continue;
    test_begin("%s, %s", subject->name, by_pragma ? "with query_only" : "read-only");
    copy_database(BLOG_FILE, COPY_FILE);
    sqlite3 *db = open_loaded(COPY_FILE);
    must_run(db, "PRAGMA synchronous = OFF");
    if (subject->prepare) must_run(db, subject->prepare);
    expect_closes(db);
    copy_database(COPY_FILE, "before.db");
    db = open_with(COPY_FILE, (OpenOptions){.extension = extension_path(), .readonly = !by_pragma});
    if (by_pragma) must_run(db, "PRAGMA query_only = ON");
    expect_error(db, subject->sql, SQLITE_READONLY, "readonly");
    expect(sqlite3_get_autocommit(db), "it leaves a transaction open");
    expect_answer(db, "SELECT count(*) FROM posts_all", "8");
    expect_ok(db, "SELECT * FROM users_trash; SELECT * FROM tombstone_doctor");
    expect_closes(db);
    expect(files_equal(COPY_FILE, "before.db"), "the file has changed");
  }
}

/* The blog with user 4 deleted, in a connection. */
static sqlite3 *open_source(void) {
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3 *db = open_loaded(COPY_FILE);
  must_run(db, "SELECT tombstone_delete('users', 4)");
  return db;
}

static void deserialize(sqlite3 *db, sqlite3 *source) {
  sqlite3_int64 size = 0;
  unsigned char *bytes = must_allocate(sqlite3_serialize(source, "main", &size, 0));
  int rc = sqlite3_deserialize(db, "main", bytes, size, size,
                               SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE);
  expect(rc == SQLITE_OK, "sqlite3_deserialize: %s", sqlite3_errmsg(db));
}

static void back_up(sqlite3 *db, sqlite3 *source) {
  sqlite3_backup *backup = sqlite3_backup_init(db, "main", source, "main");
  insist(backup, sqlite3_errmsg(db));
  expect(sqlite3_backup_step(backup, 3) == SQLITE_OK, "the first pages are not copied");
  expect_ok(source, "SELECT tombstone_undo(); SELECT tombstone_delete('users', 4)");
  expect(sqlite3_backup_step(backup, -1) == SQLITE_DONE, "the rest is not copied");
  expect(sqlite3_backup_finish(backup) == SQLITE_OK, "the backup fails");
}

typedef enum { LOADED_AFTER, LOADED_BEFORE, USED_BEFORE } Moment;

static void test_copy(const char *name, void (*copy)(sqlite3 *, sqlite3 *), Moment moment) {
  static const char *const moments[] = {"loaded after", "loaded before", "used before"};
  test_begin("%s, %s", name, moments[moment]);
  sqlite3 *source = open_source();
  sqlite3 *db = moment == LOADED_AFTER ? open_plain(":memory:") : open_loaded(":memory:");
  if (moment == USED_BEFORE) {
    must_run(db,
             "CREATE TABLE posts(slug PRIMARY KEY); CREATE TABLE accounts(a);"
             "INSERT INTO posts VALUES ('a'); SELECT tombstone_enable_all();"
             "DELETE FROM posts_live; SELECT * FROM posts_trash, accounts_live");
  }
  copy(db, source);
  expect_closes(source);
  if (moment == LOADED_AFTER) expect(load_extension(db, NULL) == SQLITE_OK, "it does not load");
  expect(database_run(db, "DELETE FROM tags") != SQLITE_OK, "a plain DELETE is not refused");
  expect_ok(db, "SELECT tombstone_version()");
  expect_answer(db, "SELECT id FROM posts_trash ORDER BY id", "7,8");
  expect_error(db, "SELECT * FROM accounts_live", SQLITE_ERROR, "no such table");
  expect_ok(db, "SELECT tombstone_undo()");
  expect_blog_works(db);
  expect_closes(db);
}

/* SQLite itself crashes on any eponymous virtual table, even json_each, that was used before. */
static void test_deserialize_over_marked(void) {
  test_begin("deserialize over marked tables");
  sqlite3 *db = open_source();
  sqlite3_int64 size = 0;
  unsigned char *bytes = must_allocate(sqlite3_serialize(db, "main", &size, 0));
  int rc = sqlite3_deserialize(db, "main", bytes, size, size, 0);
  expect(rc == SQLITE_AUTH, "it is not refused: %s", sqlite3_errstr(rc));
  expect_answer(db, "SELECT tombstone_last_denial() LIKE '%backup API'", "1");
  expect_ok(db, "SELECT tombstone_undo()");
  expect_closes(db);
  sqlite3_free(bytes);
}

/* The two files have the same schema and schema cookie, and differ only in our own tables. */
static void test_backup_over_twin(void) {
  test_begin("backup over a twin");
  sqlite3 *source = open_source();
  sqlite3 *db = open_loaded(":memory:");
  deserialize(db, source);
  must_run(db, "SELECT tombstone_enable('users', '{\"retention\": \"1 day\"}')");
  must_run(source, "SELECT tombstone_enable('users', '{\"retention\": \"2 days\"}')");
  const char *retention = "SELECT retention FROM tombstone_tables WHERE name = 'users'";
  expect_answer(db, retention, "1 day");
  back_up(db, source);
  expect_answer(db, retention, "2 days");
  expect_closes(db);
  expect_closes(source);
}

static void test_newer_format(void) {
  test_begin("a newer stored format");
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3 *early = open_loaded(COPY_FILE);
  sqlite3 *db = open_plain(COPY_FILE);
  must_run(db,
           "UPDATE _tombstone_meta SET value = value + 1 WHERE name = 'format';"
           "CREATE TABLE _tombstone_novelty(a)");
  copy_database(COPY_FILE, "before.db");
  char *error = NULL;
  expect(load_extension(db, &error) != SQLITE_OK && error && strstr(error, "upgrade Tombstone"),
         "loading gives %Q", error);
  sqlite3_free(error);
  expect_error(db, "SELECT tombstone_version()", SQLITE_ERROR, "no such function");
  expect_answer(db, "SELECT count(*) FROM posts", "8");
  for (const Case *subject = cases; subject < cases + case_count; subject++) {
    bool is_ours = subject->sql && !subject->plain &&
                   (strstr(subject->sql, "tombstone_") || strstr(subject->sql, "_live"));
    if (!is_ours || subject->effect != CHANGES || subject->prepare) continue;
    expect_error(early, subject->sql, SQLITE_CANTOPEN, "upgrade Tombstone");
  }
  expect_closes(db);
  expect_closes(early);
  expect(files_equal(COPY_FILE, "before.db"), "the file has changed");
}

void test_files(void) {
  test_new_database(COPY_FILE, "UTF-16le");
  test_new_database(COPY_FILE, "UTF-16be");
  test_new_database(":memory:", "UTF-8");
  test_new_database("", "UTF-8");
  test_read_only(false);
  test_read_only(true);
  test_copy("deserialize", deserialize, LOADED_AFTER);
  test_copy("deserialize", deserialize, LOADED_BEFORE);
  for (Moment moment = LOADED_AFTER; moment <= USED_BEFORE; moment++) {
    test_copy("backup", back_up, moment);
  }
  test_deserialize_over_marked();
  test_backup_over_twin();
  test_newer_format();
}
