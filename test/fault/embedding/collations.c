/* A host that replaces SQLite's own collations, or lower(). */
#include "test/fault/embedding/embedding.h"

#include <string.h>

/* Maps each byte, given the one before it, to its weight; or to 0, to pass over it. */
typedef int (*Weigh)(int before, int byte);

static int to_upper(int before, int byte) {
  (void)before;
  return byte >= 'a' && byte <= 'z' ? byte - ('a' - 'A') : byte;
}

static int fold_latin(int before, int byte) {
  if (before == 0xc3) return byte | 0x20; /* É is é */
  if (before == 0xc4) return byte | 1;    /* Č is č */
  return byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte;
}

static int skip_spaces(int before, int byte) {
  (void)before;
  return byte == ' ' ? 0 : byte;
}

static int digits_last(int before, int byte) {
  return byte >= '0' && byte <= '9' ? byte + 0x100 : to_upper(before, byte);
}

static int next_weight(Weigh weigh, const unsigned char *text, int length, int *at) {
  int weight = 0;
  for (; !weight && *at < length; ++*at) {
    weight = weigh(*at ? text[*at - 1] : 0, text[*at]);
  }
  return weight;
}

typedef struct {
  const char *name, *how;
  Weigh weigh;
} Replacement;

static int compare(void *pointer, int left_length, const void *left, int right_length,
                   const void *right) {
  const Replacement *replacement = pointer;
  for (int i = 0, j = 0;;) {
    int a = next_weight(replacement->weigh, left, left_length, &i);
    int b = next_weight(replacement->weigh, right, right_length, &j);
    if (a != b || !a) return a - b;
  }
}

static const Replacement replacements[] = {{"NOCASE", "by upper case", to_upper},
                                           {"NOCASE", "beyond ASCII", fold_latin},
                                           {"NOCASE", "with digits last", digits_last},
                                           {"RTRIM", "without any space", skip_spaces},
                                           {"BINARY", "beyond ASCII", fold_latin}};

static void replace(sqlite3 *db, const Replacement *replacement) {
  insist(sqlite3_create_collation(db, replacement->name, SQLITE_UTF8, (void *)replacement,
                                  compare) == SQLITE_OK,
         "replacing a collation");
}

static void expect_as_on_base_table(sqlite3 *db) {
  static const char *const queries[] = {
      "SELECT o.id || ':' || t.id FROM o CROSS JOIN %s t ON t.v = o.v ORDER BY o.id, t.id",
      "SELECT o.id || ':' || t.id FROM o CROSS JOIN %s t ON t.v = o.n ORDER BY o.id, t.id",
      "SELECT o.id || ':' || t.id FROM o CROSS JOIN %s t ON t.v < o.n ORDER BY o.id, t.id",
      "SELECT id FROM %s WHERE v < '5' ORDER BY id"};
  for (size_t i = 0; i < COUNT_OF(queries); i++) {
    TextList base = {0};
    TextList live = {0};
    expect(database_texts(db, &base, queries[i], "t") == SQLITE_OK && base.count &&
               database_texts(db, &live, queries[i], "t_live") == SQLITE_OK,
           "%s: %s", queries[i], sqlite3_errmsg(db));
    expect_same(&base, &live, queries[i]);
    text_list_clear(&base);
    text_list_clear(&live);
  }
}

static void test_reads(const Replacement *replacement, bool after_reading) {
  test_begin("reads with %s %s, replaced %s", replacement->name, replacement->how,
             after_reading ? "after a first read" : "before loading");
  sqlite3 *db = open_plain(":memory:");
  if (!after_reading) replace(db, replacement);
  insist(load_extension(db, NULL) == SQLITE_OK, "loading");
  /* SQLite's own automatic indexes have filters that go by the length of a text. */
  insist(
      database_run(
          db,
          "PRAGMA automatic_index = OFF;"
          "CREATE TABLE t(id INTEGER PRIMARY KEY, v TEXT COLLATE %s);"
          "INSERT INTO t(v) VALUES ('a'), ('b'), ('c'), ('d'), ('é'), ('É'), ('x y'), (' xy'),"
          " ('01'), ('7'), ('Čy'), ('čy');"
          "CREATE TABLE o(id INTEGER PRIMARY KEY, v TEXT, n INT); INSERT INTO o SELECT id, v, id FROM t;"
          "SELECT tombstone_enable('t')",
          replacement->name) == SQLITE_OK,
      sqlite3_errmsg(db));
  if (after_reading) {
    expect_as_on_base_table(db);
    replace(db, replacement);
  }
  expect_as_on_base_table(db);
  expect_closes(db);
}

static void test_verbs(const Replacement *replacement) {
  test_begin("the verbs with %s %s", replacement->name, replacement->how);
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3 *db = open_plain(COPY_FILE);
  replace(db, replacement);
  insist(load_extension(db, NULL) == SQLITE_OK, "loading");
  must_run(db, "PRAGMA synchronous = OFF");
  expect_blog_works(db);
  /* A rebuild keeps a trigger that spells its table's name in another case. */
  expect_ok(db,
            "CREATE TABLE éa(id INTEGER PRIMARY KEY, v UNIQUE);"
            "CREATE TRIGGER own AFTER INSERT ON éA BEGIN SELECT 1; END;"
            "SELECT tombstone_enable('éa', '{\"unique\": \"live\"}')");
  expect_answer(db, "SELECT type FROM sqlite_master WHERE name = 'own'", "trigger");
  expect_closes(db);
}

/* The host's lower() as far as this test needs it. */
static void lower_beyond_ascii(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  char *text = text_format("%s", sqlite3_value_text(argv[0]));
  for (size_t i = 0; text[i]; i++) {
    text[i] = (char)fold_latin(i ? (unsigned char)text[i - 1] : 0, (unsigned char)text[i]);
  }
  sqlite3_result_text(context, text, -1, sqlite3_free);
}

static void test_script_with_own_lower(void) {
  test_begin("a script from a host that has its own lower()");
  remove_database(COPY_FILE);
  sqlite3 *db = open_loaded(COPY_FILE);
  insist(sqlite3_create_function(db, "lower", 1, SQLITE_UTF8, NULL, lower_beyond_ascii, NULL,
                                 NULL) == SQLITE_OK,
         "replacing lower()");
  must_run(db, "CREATE TABLE t(id INTEGER PRIMARY KEY, État)");
  TextList script = {0};
  insist(database_texts(db, &script, "SELECT tombstone_ddl('t')") == SQLITE_OK, sqlite3_errmsg(db));
  expect_closes(db);
  db = open_plain(COPY_FILE);
  expect_ok(db, script.items[0]);
  text_list_clear(&script);
  expect_closes(db);
}

static int count_steps(unsigned event, void *steps, void *statement, void *unused) {
  (void)event, (void)unused;
  *(long *)steps += sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_FULLSCAN_STEP, 1);
  return 0;
}

/* SQLite's own collations must pass for what they are, or joins turn quadratic. */
static void test_built_in_is_trusted(const char *collation, const char *encoding) {
  enum { ROWS = 200 };
  test_begin("an unindexed join under SQLite's own %s, in %s", collation, encoding);
  sqlite3 *db = open_loaded(":memory:");
  insist(database_run(
             db,
             "PRAGMA encoding = %Q; CREATE TABLE t(id INTEGER PRIMARY KEY, v TEXT COLLATE %s);"
             "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT %d)"
             "INSERT INTO t SELECT i, 'v' || i FROM n; SELECT tombstone_enable('t')",
             encoding, collation, ROWS) == SQLITE_OK,
         sqlite3_errmsg(db));
  long steps = 0;
  insist(sqlite3_trace_v2(db, SQLITE_TRACE_PROFILE, count_steps, &steps) == SQLITE_OK, "tracing");
  expect_answer(db, "SELECT count(*) FROM t CROSS JOIN t_live l ON l.v = t.v", "200");
  expect(steps > ROWS && steps < ROWS * ROWS / 4, "it scans %ld rows", steps);
  expect_closes(db);
}

void test_collations(void) {
  for (size_t i = 0; i < COUNT_OF(replacements); i++) {
    test_reads(&replacements[i], false);
    test_reads(&replacements[i], true);
    /* SQLite finds its own names with BINARY. */
    if (strcmp(replacements[i].name, "BINARY") != 0) test_verbs(&replacements[i]);
  }
  test_script_with_own_lower();
  static const char *const names[] = {"BINARY", "NOCASE", "RTRIM"};
  static const char *const encodings[] = {"UTF-8", "UTF-16le", "UTF-16be"};
  for (size_t i = 0; i < COUNT_OF(names) * COUNT_OF(encodings); i++) {
    test_built_in_is_trusted(names[i % COUNT_OF(names)], encodings[i / COUNT_OF(names)]);
  }
}
