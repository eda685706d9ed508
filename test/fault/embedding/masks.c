/* A host whose authorizer answers SQLITE_IGNORE. */
#include "test/fault/embedding/embedding.h"

typedef struct {
  int action;
  const char *table, *column; /* NULL for any */
  int answer;                 /* 0 for SQLITE_IGNORE */
} Mask;

static int apply_mask(void *pointer, int action, const char *table, const char *column,
                      const char *database, const char *trigger) {
  (void)database, (void)trigger;
  const Mask *mask = pointer;
  if (action != mask->action || (mask->table && !text_equal(table, mask->table)) ||
      (mask->column && !text_equal(column, mask->column))) {
    return SQLITE_OK;
  }
  return mask->answer ? mask->answer : SQLITE_IGNORE;
}

static void set_mask(sqlite3 *db, const Mask *mask) {
  insist(sqlite3_set_authorizer(db, mask ? apply_mask : NULL, (void *)mask) == SQLITE_OK,
         "setting an authorizer");
}

/* users (trash, in bin) < posts (trash) < pins (no key, set_null); notes (soft). Row 1 of users
 * and of notes is deleted. */
static sqlite3 *open_tables(void) {
  sqlite3 *db = open_loaded(":memory:");
  must_run(
      db,
      "CREATE TABLE users(id INTEGER PRIMARY KEY, secret, twice AS (secret || secret));"
      "CREATE TABLE posts(id INTEGER PRIMARY KEY, author INT REFERENCES users ON DELETE CASCADE, body);"
      "CREATE TABLE files(id INTEGER PRIMARY KEY);"
      "CREATE TABLE pins(file INT REFERENCES files ON DELETE SET NULL, label);"
      "CREATE TABLE notes(id INTEGER PRIMARY KEY, slug UNIQUE, memo);"
      "INSERT INTO users VALUES (1, 'one'), (2, 'two'), (3, 'three');"
      "INSERT INTO posts VALUES (1, 1, 'a'), (2, 2, 'b');"
      "INSERT INTO files VALUES (1), (2); INSERT INTO pins VALUES (1, 'x'), (2, 'y');"
      "INSERT INTO notes VALUES (1, 'a', 'm'), (2, 'b', 'n');"
      "SELECT tombstone_enable('users', '{\"strategy\": \"trash\", \"trash_table\": \"bin\"}');"
      "SELECT tombstone_enable('posts', '{\"strategy\": \"trash\"}'), tombstone_enable('notes');"
      "SELECT tombstone_enable('files', '{\"strategy\": \"trash\"}');"
      "SELECT tombstone_delete('users', 1), tombstone_delete('notes', 1), tombstone_delete('files', 1)");
  return db;
}

typedef struct {
  Mask mask;
  const char *sql;
  const char *refusal; /* or NULL */
  const char *before;  /* or NULL */
} Trial;

#define READS(table, column)                                                                       \
  { SQLITE_READ, table, column, 0 }
#define UPDATES(table, column)                                                                     \
  { SQLITE_UPDATE, table, column, 0 }
#define INSERTS(table)                                                                             \
  { SQLITE_INSERT, table, NULL, 0 }
#define NARROW "SELECT tombstone_enable('notes', '{\"unique\": \"live\"}')"
#define RENAME "ALTER TABLE users RENAME secret TO hidden"

static const Trial trials[] = {
    {READS("users", "secret"), "SELECT tombstone_delete('users', 2)", "reads of users.secret",
     NULL},
    {READS("posts", "body"), "DELETE FROM users_live WHERE id = 2", "reads of posts.body", NULL},
    {READS(NULL, "secret"), "SELECT tombstone_undo(1)", "reads of bin.secret", NULL},
    {READS("bin", "secret"), "UPDATE users_trash SET _deleted_at = NULL", "reads of bin.secret",
     NULL},
    {READS("notes", "memo"), "SELECT tombstone_delete('notes', 2, '{\"strategy\": \"trash\"}')",
     "reads of notes.memo", NULL},
    {READS("users", "id"), "SELECT tombstone_hard_delete('users', 2)", "reads of users.id", NULL},
    {READS("posts", "author"), "SELECT tombstone_hard_delete('users', 2)", "reads of posts.author",
     NULL},
    {READS("notes", "deleted_at"), "SELECT tombstone_delete('notes', 1)",
     "reads of notes.deleted_at", NULL},
    {READS("pins", "label"), "SELECT tombstone_undo(3)", "reads of pins.label", NULL},
    {READS("pins", "ROWID"), "SELECT tombstone_delete('files', 2)", "reads of pins.rowid", NULL},
    {READS(NULL, "memo"), NARROW, ".memo", NULL},
    {READS("notes", "slug"), NARROW, "reads of notes.slug", NULL},
    {READS("bin", "secret"), "SELECT tombstone_sync()", "reads of bin.secret", RENAME},
    {READS("notes", "deleted_at"), "SELECT tombstone_sync()", "reads of notes.deleted_at",
     "SELECT tombstone_suspend()"},

    {UPDATES("notes", "deleted_at"), "SELECT tombstone_delete('notes', 2)",
     "updates of notes.deleted_at", NULL},
    {UPDATES("notes", "deleted_at"), "SELECT tombstone_undo(2)", "updates of notes.deleted_at",
     NULL},
    {UPDATES("pins", "file"), "SELECT tombstone_undo(3)", "updates of pins.file", NULL},
    {UPDATES("notes", "memo"), "SELECT tombstone_anonymize('notes', 1, '{\"memo\": \"\"}')",
     "updates of notes.memo", NULL},
    {UPDATES("bin", "hidden"), "SELECT tombstone_sync()", "updates of bin.hidden", RENAME},
    {INSERTS("bin"), "SELECT tombstone_delete('users', 3)", "inserts into bin", NULL},
    {INSERTS("posts"), "SELECT tombstone_undo(1)", "inserts into posts", NULL},
    {INSERTS("notes"), NARROW, "inserts into notes", NULL},

    {READS(NULL, "secret"), "SELECT tombstone_hard_delete('users', 2)", NULL, NULL},
    {READS(NULL, "secret"), "SELECT tombstone_purge(NULL, '{\"all\": true}')", NULL, NULL},
    {READS(NULL, "body"), "SELECT tombstone_delete('users', 3)", NULL, NULL},
    {READS(NULL, "twice"), "SELECT tombstone_undo(1)", NULL, NULL},
    {READS(NULL, "memo"), "SELECT tombstone_delete('notes', 2), tombstone_undo(2)", NULL, NULL},
    {READS("users", "secret"), "SELECT tombstone_undo(1)", NULL, NULL},
    {UPDATES("users", "secret"), "SELECT tombstone_delete('users', 2), tombstone_undo()", NULL,
     NULL},
    {{SQLITE_READ, "notes", "memo", SQLITE_DENY},
     "SELECT tombstone_delete('notes', 2)",
     NULL,
     NULL},
};

/* The values of the user's tables and of bin, which hold no time. */
static TextList read_values(sqlite3 *db) {
  TextList values = {0};
  insist(
      database_texts(
          db, &values,
          "SELECT id || quote(twice) FROM users UNION ALL SELECT id || quote(body) FROM posts_all"
          " UNION ALL SELECT id || quote(memo) FROM notes_live UNION ALL"
          " SELECT quote(file) || label FROM pins UNION ALL SELECT id || quote(twice) FROM bin") ==
          SQLITE_OK,
      sqlite3_errmsg(db));
  return values;
}

/* A call that is let through does what it does without the mask. So does one that was refused, once
 * the mask is gone. */
static void test_trial(const Trial *trial) {
  test_begin("under a mask on %s.%s: %s", trial->mask.table, trial->mask.column, trial->sql);
  sqlite3 *unmasked = open_tables();
  sqlite3 *db = open_tables();
  if (trial->before) must_run(unmasked, trial->before);
  if (trial->before) must_run(db, trial->before);
  int rc = database_run(unmasked, "%s", trial->sql);
  TextList before = snapshot_all(db);
  set_mask(db, &trial->mask);
  if (trial->refusal) {
    expect_error(db, trial->sql, SQLITE_AUTH, trial->refusal);
    /* Older releases of SQLite compile nothing anew when an authorizer is merely removed. */
    set_mask(db, &(Mask){.action = -1});
    set_mask(db, NULL);
    expect_all(db, &before, "it has changed something");
  }
  expect(database_run(db, "%s", trial->sql) == rc, "%s", sqlite3_errmsg(db));
  expect(trial->refusal || rc == SQLITE_OK, "it fails even without the mask");
  set_mask(db, &(Mask){.action = -1});
  TextList expected = read_values(unmasked);
  TextList actual = read_values(db);
  expect_same(&expected, &actual, "the values differ from those without a mask");
  text_list_clear(&expected);
  text_list_clear(&actual);
  text_list_clear(&before);
  expect_sound(db);
  expect_closes(db);
  expect_closes(unmasked);
}

/* The authorizer changes its mind without SQLite knowing, so kept statements stay as they are. */
static void test_changing_mask(void) {
  test_begin("a mask that comes and goes");
  sqlite3 *db = open_tables();
  Mask mask = READS(NULL, "nothing");
  set_mask(db, &mask);
  expect_ok(db, "SELECT tombstone_undo(1)");
  mask.column = "secret";
  expect_ok(db, "SELECT tombstone_hard_delete('users', 3)");
  expect_error(db, "SELECT tombstone_delete('users', 2)", SQLITE_AUTH, "users.secret");
  mask.column = "nothing";
  expect_ok(db, "SELECT tombstone_delete('users', 2), tombstone_undo()");
  expect_answer(db, "SELECT secret FROM users", "one,two");
  expect_closes(db);
}

/* So many tables that one statement applies the steps of all. */
static void test_long_cascade(void) {
  enum { TABLES = 6 };
  test_begin("a mask at the end of a long cascade");
  sqlite3 *db = open_loaded(":memory:");
  must_run(db, "CREATE TABLE t0(id INTEGER PRIMARY KEY); INSERT INTO t0 VALUES (1), (2)");
  for (int i = 1; i <= TABLES; i++) {
    insist(
        database_run(db,
                     "CREATE TABLE t%d(id INTEGER PRIMARY KEY REFERENCES t%d ON DELETE CASCADE, v);"
                     "INSERT INTO t%d SELECT id, 7 FROM t0 WHERE id = 1 OR %d",
                     i, i - 1, i, i < TABLES) == SQLITE_OK,
        sqlite3_errmsg(db));
  }
  must_run(db, "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')");
  Mask mask = READS("t6", "v");
  set_mask(db, &mask);
  expect_ok(db, "SELECT tombstone_delete('t0', 2)");
  expect_error(db, "SELECT tombstone_delete('t0', 1)", SQLITE_AUTH, "t6.v");
  expect_closes(db);
}

static void test_widest_table(void) {
  enum { COLUMNS = 1900 };
  test_begin("a mask on the last of %d columns", COLUMNS);
  sqlite3 *db = open_loaded(":memory:");
  sqlite3_str *columns = sqlite3_str_new(NULL);
  for (int i = 2; i <= COLUMNS; i++) {
    sqlite3_str_appendf(columns, ", c%d", i);
  }
  char *create = text_format("CREATE TABLE t(id INTEGER PRIMARY KEY%z)", text_finish(columns));
  must_run(db, create);
  sqlite3_free(create);
  must_run(
      db,
      "INSERT INTO t(c1900) VALUES (7); SELECT tombstone_enable('t', '{\"strategy\": \"trash\"}')");
  Mask mask = READS("t", "c1900");
  set_mask(db, &mask);
  expect_error(db, "SELECT tombstone_delete('t', 1)", SQLITE_AUTH, "t.c1900");
  mask.column = "nothing";
  expect_ok(db, "SELECT tombstone_delete('t', 1), tombstone_undo()");
  expect_answer(db, "SELECT c1900 FROM t", "7");
  expect_closes(db);
}

void test_masks(void) {
  for (size_t i = 0; i < COUNT_OF(trials); i++) {
    test_trial(&trials[i]);
  }
  test_changing_mask();
  test_long_cascade();
  test_widest_table();
}
