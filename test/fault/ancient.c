/* An old program must still be able to open a marked file: one statement that its SQLite cannot
 * parse makes the whole schema "malformed". With an extension, this writes a file for each way of
 * marking. Without one, it reads them, and must be linked with SQLite 3.31. */
#include "test/support/database.h"
#include "test/support/tally.h"

#include <stdio.h>

static const char tables[] =
    "PRAGMA foreign_keys = ON;"
    "CREATE TABLE users(id INTEGER PRIMARY KEY, email TEXT COLLATE NOCASE UNIQUE,"
    "  pinned INT REFERENCES posts ON DELETE CASCADE);"
    "CREATE TABLE posts(id INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  author INT REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE,"
    "  reply_to INT REFERENCES posts ON DELETE CASCADE, slug TEXT, size AS (length(slug)));"
    "CREATE UNIQUE INDEX posts_slug ON posts(lower(slug)) WHERE reply_to IS NULL;"
    "CREATE TABLE tags(post INT REFERENCES posts ON DELETE CASCADE, tag TEXT,"
    "  PRIMARY KEY (post, tag)) WITHOUT ROWID;"
    "CREATE TABLE tag_notes(name TEXT PRIMARY KEY ON CONFLICT REPLACE, post INT, tag TEXT,"
    "  FOREIGN KEY (post, tag) REFERENCES tags ON DELETE SET NULL);"
    "CREATE TABLE votes(post INT REFERENCES posts ON DELETE CASCADE,"
    "  voter INT REFERENCES users ON DELETE SET NULL, score REAL);"
    "CREATE TABLE invoices(id INTEGER PRIMARY KEY, payer INT REFERENCES users ON DELETE RESTRICT,"
    "  clerk INT REFERENCES users);"
    "CREATE TABLE flags(id INTEGER PRIMARY KEY, kind TEXT, subject INT);"
    "INSERT INTO users VALUES (1, 'a@example.org', NULL), (2, 'b@example.org', NULL);"
    "INSERT INTO posts VALUES (10, 1, NULL, 'ten'), (11, 1, 10, 're'), (20, 2, NULL, 'twenty');"
    "UPDATE users SET pinned = id * 10;"
    "INSERT INTO tags VALUES (10, 'x'), (20, 'x');"
    "INSERT INTO tag_notes VALUES ('first', 10, 'x'), ('second', 20, 'x');"
    "INSERT INTO votes VALUES (10, 2, 1.5), (20, 1, -1);"
    "INSERT INTO invoices VALUES (1, 2, 2);"
    "INSERT INTO flags VALUES (1, 'post', 10), (2, 'post', 20);";

static const char deletion[] =
    "SELECT tombstone_relate('flags', 'subject', 'posts',"
    "  '{\"on_delete\": \"cascade\", \"match\": {\"kind\": \"post\"}}');"
    "SELECT tombstone_delete('users', 1, '{\"reason\": \"spam\"}');";

typedef struct {
  const char *name;
  const char *sql;
  const char *live; /* True of a live post. */
} Marking;

#define ENABLE_ALL(options) "SELECT tombstone_enable_all('" options "');"

static const Marking markings[] = {
    {"trash", ENABLE_ALL("{\"strategy\": \"trash\"}"), "1"},
    {"shared-trash", ENABLE_ALL("{\"strategy\": \"trash\", \"trash_table\": \"bin\"}"), "1"},
    {"soft", ENABLE_ALL("{\"cascade\": true}"), "deleted_at IS NULL"},
    {"soft-unix",
     ENABLE_ALL("{\"cascade\": true, \"unique\": \"live\", \"format\": \"unix_ms\", \"live\": 0}"),
     "deleted_at = 0"},
    {"mixed",
     ENABLE_ALL(
         "{\"cascade\": true}") "SELECT tombstone_enable('users', '{\"strategy\": \"trash\"}');"
                                "SELECT tombstone_enable('votes', '{\"strategy\": \"permanent\"}');",
     "deleted_at IS NULL"}};

static void judge(Tally *tally, sqlite3 *db, const char *what, int rc, bool is_right) {
  if (rc == SQLITE_OK && is_right) {
    tally->passed++;
    return;
  }
  tally->failed++;
  printf("FAILED: %s, in %s: %s\n", what, sqlite3_db_filename(db, "main"),
         rc == SQLITE_OK ? "a wrong answer" : sqlite3_errmsg(db));
}

static void expect_true(Tally *tally, sqlite3 *db, char *query) {
  sqlite3_int64 answer = 0;
  int rc = database_integer(db, &answer, "%s", query);
  judge(tally, db, query, rc, answer == 1);
  sqlite3_free(query);
}

static void read_file(Tally *tally, sqlite3 *db, const Marking *marking) {
  TextList names = {0};
  int rc =
      database_texts(db, &names, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')");
  judge(tally, db, "reading the schema", rc, names.count > 0);
  if (rc != SQLITE_OK) return;
  /* A view that parses may still use a function that came later. */
  for (size_t i = 0; i < names.count; i++)
    judge(tally, db, names.items[i], database_run(db, "SELECT * FROM \"%w\"", names.items[i]),
          true);
  text_list_clear(&names);
  expect_true(tally, db, text_format("SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
  expect_true(
      tally, db,
      text_format("SELECT group_concat(slug) = 'twenty' FROM posts WHERE %s", marking->live));
  expect_true(tally, db,
              text_format("SELECT reason = 'spam' FROM tombstone_log WHERE op = 'delete'"));
}

static void visit_file(Tally *tally, const char *folder, const char *extension,
                       const Marking *marking) {
  char *path = text_format("%s/%s.db", folder, marking->name);
  char *error = NULL;
  sqlite3 *db =
      database_open(path, &(OpenOptions){.extension = extension, .readonly = !extension}, &error);
  if (!db) {
    tally->failed++;
    printf("FAILED: cannot open %s: %s\n", path, error);
  } else if (extension) {
    judge(tally, db, "marking", database_run(db, "%s%s%s", tables, marking->sql, deletion), true);
  } else {
    read_file(tally, db, marking);
  }
  if (sqlite3_close(db) != SQLITE_OK) judge(tally, db, "closing", SQLITE_BUSY, false);
  sqlite3_free(error);
  sqlite3_free(path);
}

int main(int argc, char **argv) {
  const char *extension = argc == 3 ? argv[2] : NULL;
  if (!extension && (argc != 2 || sqlite3_libversion_number() / 1000 != 3031)) {
    (void)fprintf(stderr, "usage: ancient FOLDER EXTENSION, or on SQLite 3.31, ancient FOLDER\n");
    return 2;
  }
  Tally tally = {0};
  for (size_t i = 0; i < COUNT_OF(markings); i++)
    visit_file(&tally, argv[1], extension, &markings[i]);
  return extension && !tally.failed ? 0 : tally_report(&tally);
}
