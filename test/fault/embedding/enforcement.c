/* Foreign keys for which SQLite can use no index. Outside a transaction we spare its scans, and
 * inside one we cannot; the outcome must be the same. */
#include "test/fault/embedding/embedding.h"

enum { ROWS = 1000, STEPS_PER_TICK = 100 };

#define DELETE_ALL "SELECT tombstone_delete('a', 1, '{\"at\": 1e9}')"
#define MARK(table) "SELECT tombstone_enable('" table "', '{\"strategy\": \"trash\"}');"

typedef struct {
  const char *name;
  const char *prepare; /* run without enforcement, on a chain of ROWS rows in the marked table a */
  const char *sql;
  int rc;
  bool spared;
} Scenario;

#define CYCLE                                                                                      \
  "CREATE TABLE b(id INTEGER PRIMARY KEY, a REFERENCES a ON DELETE CASCADE);"                      \
  "ALTER TABLE a ADD b TEXT REFERENCES b ON DELETE CASCADE;"                                       \
  "INSERT INTO b SELECT id, id FROM a; UPDATE a SET b = id; SELECT tombstone_sync();" MARK("b")

static const Scenario scenarios[] = {
    {"a function", "", DELETE_ALL, .spared = true},
    {"a virtual table", "", "DELETE FROM a_live WHERE id = 2", .spared = true},
    {"a statement that goes on to open a table", "CREATE TABLE t(x); INSERT INTO t VALUES (1), (2)",
     "SELECT iif(x = 1, tombstone_hard_delete('a', 1), (SELECT count(*) FROM a)) FROM t",
     .spared = true},
    {"restoring a cycle", CYCLE DELETE_ALL, "SELECT tombstone_undo()", .spared = true},
    {"unlinking", "CREATE TABLE c(a REFERENCES a ON DELETE SET NULL); INSERT INTO c VALUES (7)",
     DELETE_ALL, .spared = true},
    {"a child that stays", "CREATE TABLE c(a REFERENCES a); INSERT INTO c VALUES ('7')", DELETE_ALL,
     .rc = SQLITE_CONSTRAINT},
    {"a child that stays, under a deferred key",
     "CREATE TABLE c(a REFERENCES a DEFERRABLE INITIALLY DEFERRED); INSERT INTO c VALUES (7)",
     DELETE_ALL, .rc = SQLITE_CONSTRAINT},
    {"a grandchild of an unlinked column",
     "CREATE TABLE c(a INT UNIQUE REFERENCES a ON DELETE SET NULL); INSERT INTO c VALUES (7);"
     "CREATE TABLE d(c INT REFERENCES c(a) ON UPDATE CASCADE); INSERT INTO d VALUES (7)",
     DELETE_ALL, .spared = false},
    {"a bypassed child",
     "CREATE TABLE c(a INT REFERENCES a ON DELETE CASCADE); INSERT INTO c VALUES (7);"
     "SELECT tombstone_default('bypass', '[\"c\"]')",
     "SELECT tombstone_hard_delete('a', 1)", .spared = false},
    {"a trigger that breaks a foreign key elsewhere",
     "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(p REFERENCES p);"
     "CREATE TRIGGER t AFTER DELETE ON a WHEN old.id = 1 BEGIN INSERT INTO c VALUES (1); END",
     DELETE_ALL, .rc = SQLITE_CONSTRAINT},
    {"an orphan from before", "CREATE TABLE c(a REFERENCES a); INSERT INTO c VALUES (-7)",
     DELETE_ALL, .spared = false},
    {"a malformed foreign key of a child",
     "CREATE TABLE p(x); CREATE TABLE c(a REFERENCES a, x REFERENCES p(x))", DELETE_ALL,
     .spared = false},
    {"restoring a cycle whose parent is gone",
     CYCLE "CREATE TABLE p(id INTEGER PRIMARY KEY); ALTER TABLE b ADD p REFERENCES p;"
           "UPDATE b SET p = 1 WHERE id = 7; SELECT tombstone_sync();" DELETE_ALL,
     "SELECT tombstone_undo()", .rc = SQLITE_CONSTRAINT},
};

/* better-sqlite3's build lacks it. There only the rows are compared. */
#pragma weak sqlite3_progress_handler

static bool can_count_ticks(void) {
  return !sqlite3_compileoption_used("OMIT_PROGRESS_CALLBACK");
}

static int tick(void *ticks) {
  ++*(long *)ticks;
  return 0;
}

/* Returns the rows afterwards, and sets `*ticks` to the work that it took. */
static TextList play(const Scenario *scenario, bool in_transaction, long *ticks) {
  sqlite3 *db = open_loaded(":memory:");
  insist(database_run(db,
                      "CREATE TABLE a(id INTEGER PRIMARY KEY, up REFERENCES a ON DELETE CASCADE);"
                      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT %d)"
                      "INSERT INTO a SELECT i, nullif(i - 1, 0) FROM n;" MARK(
                          "a") "%s;"
                               "SELECT tombstone_sync(); PRAGMA foreign_keys = ON",
                      ROWS, scenario->prepare) == SQLITE_OK,
         sqlite3_errmsg(db));
  if (can_count_ticks()) sqlite3_progress_handler(db, STEPS_PER_TICK, tick, ticks);
  int rc = database_run(db, in_transaction ? "BEGIN; %s; COMMIT" : "%s", scenario->sql);
  if (can_count_ticks()) sqlite3_progress_handler(db, 0, NULL, NULL);
  expect(rc == scenario->rc, "it gives [%d] %s", rc, sqlite3_errmsg(db));
  if (!sqlite3_get_autocommit(db)) expect_ok(db, "ROLLBACK");
  TextList rows = snapshot_rows(db);
  expect_error(db, "INSERT INTO a(id, up) VALUES (-1, -2)", SQLITE_CONSTRAINT, "FOREIGN KEY");
  expect_closes(db);
  return rows;
}

void test_enforcement(void) {
  for (const Scenario *scenario = scenarios; scenario < scenarios + COUNT_OF(scenarios);
       scenario++) {
    test_begin("an untyped foreign key: %s", scenario->name);
    long inside = 0;
    long outside = 0;
    TextList enforced = play(scenario, true, &inside);
    TextList rows = play(scenario, false, &outside);
    expect_same(&enforced, &rows, "the rows differ from those that enforcement gives");
    expect(!can_count_ticks() || (outside * 3 < inside) == scenario->spared,
           "it takes %ld ticks, against %ld", outside, inside);
    text_list_clear(&rows);
    text_list_clear(&enforced);
  }
}
