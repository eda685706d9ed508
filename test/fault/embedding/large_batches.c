/* A change to many tables is written straight in sqlite_schema, where that is allowed. */
#include "test/fault/embedding/embedding.h"

#include <string.h>

#define MANY_FILE "many.db"
#define SOFT "SELECT tombstone_enable_all('{\"cascade\": true}')"
#define TRASH "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')"
#define FLAGS "SELECT tombstone_enable_all('{\"column\": \"it''s \\\"gone\\\"\", \"live\": 0}')"
#define SUSPEND "SELECT tombstone_suspend()"
#define SYNC "SELECT tombstone_sync()"

enum { PLAIN_TABLES = 32 };

/* No foreign key has an index, so Tombstone must fill its own. */
static void create_many(void) {
  remove_database(MANY_FILE);
  sqlite3 *db = open_plain(MANY_FILE);
  must_run(
      db,
      "PRAGMA synchronous = OFF; PRAGMA auto_vacuum = FULL; BEGIN;"
      "CREATE TABLE a(id INTEGER PRIMARY KEY); INSERT INTO a VALUES (1), (2);"
      "CREATE TABLE \"on (, \"\"é\"([a, b] TEXT DEFAULT ',)', `)` DECIMAL(10, 2) /* , ) */ );"
      "CREATE TABLE commented(a, -- one, (\n b NOT NULL -- two)\n);"
      "CREATE TABLE constrained(a, \"check\" CHECK (a IN (1, 2)) , CONSTRAINT k PRIMARY KEY (a, "
      "\"check\") UNIQUE (\"check\"), FOREIGN KEY (a) REFERENCES a) WITHOUT ROWID;"
      "CREATE TABLE computed(a COLLATE NOCASE UNIQUE, b AS (max(a, 1)) STORED, c AS (a || ','));"
      "CREATE TABLE copied AS SELECT 1 AS a, 'b' AS \"b c\";"
      "CREATE TABLE typed(id INTEGER PRIMARY KEY AUTOINCREMENT, v ANY) STRICT;"
      "CREATE TABLE widened(a, UNIQUE (a)); ALTER TABLE widened ADD COLUMN b;"
      "CREATE TRIGGER widened AFTER INSERT ON widened BEGIN SELECT 1; END;"
      "CREATE VIEW everything AS SELECT * FROM widened;"
      "INSERT INTO computed VALUES ('x'); INSERT INTO constrained VALUES (1, 1)");
  for (int i = 0; i < PLAIN_TABLES; i++) {
    insist(database_run(db,
                        "CREATE TABLE t%d(id INTEGER PRIMARY KEY, code UNIQUE,"
                        " a INT REFERENCES a ON DELETE CASCADE);"
                        "INSERT INTO t%d VALUES (1, 'x', 1), (2, 'y', 2)",
                        i, i) == SQLITE_OK,
           sqlite3_errmsg(db));
  }
  must_run(db, "COMMIT");
  expect_closes(db);
}

typedef struct {
  sqlite3 *db;
  int writes;            /* to sqlite_schema */
  const char *interrupt; /* the start of a statement, or NULL */
} Watched;

static int watch(unsigned event, void *pointer, void *statement, void *unused) {
  (void)event, (void)unused;
  Watched *watched = pointer;
  const char *sql = sqlite3_sql(statement);
  if (!sql) return 0;
  watched->writes += sqlite3_strglob("[IUD]* main.sqlite_master *", sql) == 0;
  if (watched->interrupt && strstr(sql, watched->interrupt) == sql) sqlite3_interrupt(watched->db);
  return 0;
}

static void open_copy(Watched *watched, const char *path, OpenOptions options) {
  copy_database(MANY_FILE, path);
  options.extension = extension_path();
  *watched = (Watched){.db = open_with(path, options)};
  must_run(watched->db, "PRAGMA synchronous = OFF");
  insist(sqlite3_trace_v2(watched->db, SQLITE_TRACE_STMT, watch, watched) == SQLITE_OK, "tracing");
}

static TextList schema_of(sqlite3 *db) {
  TextList rows = {0};
  insist(database_texts(db, &rows,
                        "SELECT printf('%%s|%%s|%%s|%%s|%%s', type, name, tbl_name,"
                        " typeof(rootpage) || (rootpage > 0), sql)"
                        " FROM sqlite_master ORDER BY rowid") == SQLITE_OK,
         sqlite3_errmsg(db));
  return rows;
}

static void expect_as_by_statements(Watched *direct, Watched *defensive, const char *sql) {
  direct->writes = 0;
  expect_ok(direct->db, sql);
  expect_ok(defensive->db, sql);
  expect(direct->writes, "%s has not written to sqlite_schema", sql);
  expect(!defensive->writes, "%s has written to sqlite_schema in defensive mode", sql);
  TextList expected = schema_of(defensive->db);
  TextList actual = schema_of(direct->db);
  expect_same(&expected, &actual, sql);
  text_list_clear(&expected);
  text_list_clear(&actual);
  expect_answer(direct->db, "PRAGMA writable_schema", "0");
  expect_answer(defensive->db, "PRAGMA writable_schema", "0");
  expect_sound(direct->db);
}

static void test_same_schema(const char *enable) {
  test_begin("a large batch leaves the schema that statements do: %s", enable);
  Watched direct;
  Watched defensive;
  open_copy(&direct, COPY_FILE, (OpenOptions){0});
  open_copy(&defensive, "defensive.db", (OpenOptions){.untrusted = true});
  expect_as_by_statements(&direct, &defensive, enable);
  expect_as_by_statements(&direct, &defensive, SUSPEND);
  expect_as_by_statements(&direct, &defensive, SYNC);
  expect_ok(direct.db, "SELECT tombstone_delete('t9', 1)");
  expect_answer(direct.db, "SELECT id FROM t9_live", "2");
  expect_ok(direct.db, "SELECT tombstone_undo()");
  expect_answer(direct.db, "SELECT id FROM t9_live", "1,2");
  expect_closes(direct.db);
  expect_closes(defensive.db);
}

static void test_other_connection(void) {
  test_begin("another connection sees each large batch");
  Watched watched;
  open_copy(&watched, COPY_FILE, (OpenOptions){0});
  sqlite3 *other = open_plain(COPY_FILE);
  expect_answer(other, "SELECT count(*) FROM t9", "2");
  expect_ok(watched.db, SOFT);
  expect_error(other, "DELETE FROM t9", SQLITE_CONSTRAINT, "tombstone");
  expect_answer(other, "SELECT count(*) FROM t9 WHERE deleted_at IS NULL", "2");
  expect_ok(watched.db, SUSPEND);
  expect_ok(other, "DELETE FROM t9 WHERE id = 1");
  expect_ok(watched.db, SYNC);
  expect_error(other, "DELETE FROM t9", SQLITE_CONSTRAINT, "tombstone");
  expect_closes(other);
  expect_closes(watched.db);
}

static void expect_untouched(sqlite3 *db, TextList *before) {
  expect_answer(db, "PRAGMA writable_schema", "0");
  expect_error(db, "SELECT deleted_at FROM t9", SQLITE_ERROR, "no such column");
  expect_all(db, before, "it has changed something");
  text_list_clear(before);
  expect_sound(db);
  expect_closes(db);
}

static void test_rollback(const char *begin, const char *end) {
  test_begin("a large batch is taken back by %s", end);
  Watched watched;
  open_copy(&watched, COPY_FILE, (OpenOptions){0});
  TextList before = snapshot_all(watched.db);
  expect_ok(watched.db, begin);
  expect_ok(watched.db, SOFT "; SELECT deleted_at FROM t9");
  expect(watched.writes, "it has not written to sqlite_schema");
  expect_ok(watched.db, end);
  expect_untouched(watched.db, &before);
}

static void test_interrupt(const char *statement) {
  test_begin("a large batch is interrupted at %s", statement);
  Watched watched;
  open_copy(&watched, COPY_FILE, (OpenOptions){0});
  TextList before = snapshot_all(watched.db);
  watched.interrupt = statement;
  expect_error(watched.db, SOFT, SQLITE_INTERRUPT, "");
  expect_untouched(watched.db, &before);
}

static void test_refused_schema(void) {
  test_begin("a large batch that SQLite cannot parse is taken back, and the transaction goes on");
  Watched watched;
  open_copy(&watched, COPY_FILE, (OpenOptions){0});
  sqlite3 *db = watched.db;
  expect_ok(db, "BEGIN; CREATE TABLE wide(c)");
  for (int i = 1; i < 70; i++) {
    insist(database_run(db, "ALTER TABLE wide ADD c%d", i) == SQLITE_OK, sqlite3_errmsg(db));
  }
  TextList before = snapshot_all(db);
  int limit = sqlite3_limit(db, SQLITE_LIMIT_COLUMN, 70);
  expect_error(db, SOFT, SQLITE_ERROR, "too many columns on wide");
  sqlite3_limit(db, SQLITE_LIMIT_COLUMN, limit);
  expect(watched.writes, "it has not written to sqlite_schema");
  expect_ok(db, "UPDATE a SET id = id; COMMIT");
  expect_untouched(db, &before);
}

static int allow(void *pointer, int action, const char *first, const char *second,
                 const char *database, const char *trigger) {
  (void)pointer, (void)action, (void)first, (void)second, (void)database, (void)trigger;
  return SQLITE_OK;
}

static void test_fallback(const char *sql, bool authorizes, const char *writable) {
  test_begin("a large batch runs as statements%s: %s", authorizes ? " for an authorizer" : "", sql);
  Watched watched;
  open_copy(&watched, COPY_FILE, (OpenOptions){0});
  if (authorizes)
    insist(sqlite3_set_authorizer(watched.db, allow, NULL) == SQLITE_OK, "authorizer");
  expect_ok(watched.db, sql);
  expect(!watched.writes, "it has written to sqlite_schema");
  expect_answer(watched.db, "SELECT count(*) FROM t9_live", "2");
  expect_answer(watched.db, "PRAGMA writable_schema", writable);
  expect_closes(watched.db);
}

void test_large_batches(void) {
  static const char *const statements[] = {"UPDATE main.sqlite_master SET sql", "CREATE INDEX",
                                           "INSERT INTO main.sqlite_master",
                                           "PRAGMA main.schema_version ="};
  create_many();
  test_same_schema(SOFT);
  test_same_schema(TRASH);
  test_same_schema(FLAGS);
  test_other_connection();
  test_rollback("BEGIN", "ROLLBACK");
  test_rollback("BEGIN; SAVEPOINT s", "ROLLBACK TO s; COMMIT");
  for (size_t i = 0; i < COUNT_OF(statements); i++) {
    test_interrupt(statements[i]);
  }
  test_refused_schema();
  test_fallback(TRASH, true, "0");
  test_fallback(TRASH ", (SELECT max(code) FROM t9)", false, "0");
  test_fallback("PRAGMA writable_schema = ON;" TRASH, false, "1");
}
