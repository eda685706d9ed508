/* The SQL of tombstone_ddl, run where it must not: with foreign keys on, or on another database. */
#include "test/fault/embedding/embedding.h"

#include <string.h>

/* As the shell does. Returns the first error's message, or NULL. */
static char *run_past_errors(sqlite3 *db, char *script) {
  char *first_error = NULL;
  for (char *end = script; (end = strchr(end, '\n')) != NULL; end++) {
    *end = '\0';
    bool complete = sqlite3_complete(script);
    if (complete && database_run(db, "%s", script) != SQLITE_OK && !first_error)
      first_error = text_format("%s", sqlite3_errmsg(db));
    if (complete) script = end + 1;
    *end = '\n';
  }
  return first_error;
}

static void test_script_under_enforcement(const char *written_with, const char *run_with) {
  test_begin("a rebuild from tombstone_ddl, written with %s and run with %s", written_with,
             run_with);
  remove_database(COPY_FILE);
  sqlite3 *db = open_loaded(COPY_FILE);
  must_run(db,
           "CREATE TABLE team(id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE);"
           "CREATE TABLE player(team INT REFERENCES team ON DELETE CASCADE);"
           "INSERT INTO team VALUES (7, 'a'); INSERT INTO player VALUES (7)");
  must_run(db, written_with);
  TextList script = {0};
  insist(database_texts(db, &script, "SELECT tombstone_ddl('team', '{\"unique\": \"live\"}')") ==
             SQLITE_OK,
         sqlite3_errmsg(db));
  expect_closes(db);
  db = open_plain(COPY_FILE);
  must_run(db, run_with);
  char *error = run_past_errors(db, script.items[0]);
  expect(error && strstr(error, "run PRAGMA foreign_keys = OFF first"), "it gives %Q", error);
  expect_answer(db, "SELECT name || seq FROM sqlite_sequence WHERE name = 'team'", "team7");
  expect_answer(db, "SELECT name FROM player JOIN team ON id = team", "a");
  expect_answer(db, "SELECT \"table\" FROM pragma_foreign_key_list('player')", "team");
  sqlite3_free(error);
  text_list_clear(&script);
  expect_closes(db);
}

typedef struct {
  const char *both;    /* what the two databases share */
  const char *only;    /* what is then done to the one that the script is run on */
  const char *options; /* of the table t */
  const char *refusal; /* or NULL */
} Mismatch;

#define TABLE "CREATE TABLE t(id INTEGER PRIMARY KEY, v UNIQUE);"
#define SOFT TABLE "SELECT tombstone_enable('t');"
#define TRASH TABLE "SELECT tombstone_enable('t', '{\"strategy\": \"trash\"}');"
#define ROW "INSERT INTO t(id) VALUES (1);"
#define ADOPTED "CREATE TABLE t(id INTEGER PRIMARY KEY, deleted_at TEXT)"

static const Mismatch mismatches[] = {
    {TRASH, ROW "DELETE FROM t", "{\"trash_table\": \"bin\"}", "the trash table of t has rows"},
    {SOFT, ROW "SELECT tombstone_delete('t', 1, '{\"strategy\": \"trash\"}')",
     "{\"retention\": \"1 day\"}", "or have a trash table"},
    {SOFT, ROW "DELETE FROM t_live", "{\"column\": \"gone\"}", "t has deleted rows"},
    {TABLE, "ALTER TABLE t ADD more", "{\"unique\": \"live\"}", "t has other columns"},
    {ADOPTED, "INSERT INTO t VALUES (1, '')", "{}", "another value for live"},
    {ADOPTED, "INSERT INTO t VALUES (1, NULL), (2, '2026-01-01'); CREATE TABLE u(x)", "{}", NULL},
    {"CREATE TABLE s(id INTEGER PRIMARY KEY); SELECT tombstone_enable('s'); ALTER TABLE s RENAME TO t",
     ROW, "{}", NULL},
    {SOFT, ROW "DELETE FROM t_live", "{\"unique\": \"live\"}", NULL},
};

static void test_script_elsewhere(const Mismatch *mismatch) {
  test_begin("a script for %s, run after %s", mismatch->options, mismatch->only);
  sqlite3 *db = open_loaded(":memory:");
  must_run(db, mismatch->both);
  TextList script = {0};
  insist(database_texts(db, &script, "SELECT tombstone_ddl('t', %Q)", mismatch->options) ==
             SQLITE_OK,
         sqlite3_errmsg(db));
  expect_closes(db);
  remove_database(COPY_FILE);
  db = open_loaded(COPY_FILE);
  must_run(db, mismatch->both);
  must_run(db, mismatch->only);
  expect_closes(db);
  db = open_plain(COPY_FILE);
  TextList before = snapshot_all(db);
  if (mismatch->refusal) {
    expect_error(db, script.items[0], SQLITE_ERROR, mismatch->refusal);
    expect_all(db, &before, "it has changed something");
  } else {
    expect_ok(db, script.items[0]);
    expect_error(db, "DELETE FROM t", SQLITE_CONSTRAINT, "t_live");
  }
  text_list_clear(&before);
  text_list_clear(&script);
  expect_closes(db);
}

/* An application's function that runs a query, and so has ours called within two statements. */
static void evaluate(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  sqlite3 *db = sqlite3_context_db_handle(context);
  TextList answer = {0};
  insist(database_texts(db, &answer, "%s", sqlite3_value_text(argv[0])) == SQLITE_OK,
         sqlite3_errmsg(db));
  sqlite3_result_text(context, answer.items[0], -1, SQLITE_TRANSIENT);
  text_list_clear(&answer);
}

/* Its values are longer than a build with SQLITE_TRACE_SIZE_LIMIT shows, and look like SQL. */
static void test_script_equals_call(const char *wrapper) {
  static const char table[] =
      "CREATE TABLE \"it's ?1; -- a table with quite a long name\"(id INTEGER PRIMARY KEY AUTOINCREMENT, \"?\" UNIQUE);"
      "INSERT INTO \"it's ?1; -- a table with quite a long name\" VALUES (7, 1)";
  static const char arguments[] =
      "'it''s ?1; -- a table with quite a long name', '{\"unique\": \"live\", \"retention\": \"1 year, 6 months\"}'";
  test_begin("the script from %s does what tombstone_enable does", wrapper);
  sqlite3 *db = open_loaded(":memory:");
  insist(sqlite3_create_function(db, "evaluate", 1, SQLITE_UTF8, NULL, evaluate, NULL, NULL) ==
             SQLITE_OK,
         "adding a function");
  must_run(db, table);
  char *call = text_format("SELECT tombstone_ddl(%s)", arguments);
  TextList script = {0};
  insist(database_texts(db, &script, wrapper, call) == SQLITE_OK &&
             database_run(db, "SELECT tombstone_enable(%s)", arguments) == SQLITE_OK,
         sqlite3_errmsg(db));
  TextList enabled = snapshot_all(db);
  expect_closes(db);
  db = open_plain(":memory:");
  must_run(db, table);
  expect_ok(db, script.items[0]);
  expect_all(db, &enabled, "the databases differ");
  expect_closes(db);
  text_list_clear(&enabled);
  text_list_clear(&script);
  sqlite3_free(call);
}

void test_scripts(void) {
  test_script_equals_call("%s");
  test_script_equals_call("SELECT evaluate(%Q)");
  test_script_under_enforcement("PRAGMA foreign_keys = OFF", "PRAGMA foreign_keys = ON");
  test_script_under_enforcement("PRAGMA foreign_keys = ON", "PRAGMA foreign_keys = ON; BEGIN");
  for (size_t i = 0; i < COUNT_OF(mismatches); i++) {
    test_script_elsewhere(&mismatches[i]);
  }
}
