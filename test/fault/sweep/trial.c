#include "test/fault/sweep/trial.h"

#include <stdio.h>
#include <string.h>

static long set_ups_without_memory, stranded;

static TextList read_pragmas(sqlite3 *db) {
  static const char *const names[] = {"foreign_keys",       "defer_foreign_keys", "secure_delete",
                                      "legacy_alter_table", "recursive_triggers", "writable_schema",
                                      "journal_size_limit", "journal_mode"};
  TextList values = {0};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    int rc = database_texts(db, &values, "PRAGMA %s", names[i]);
    if (!expect(rc == SQLITE_OK, "PRAGMA %s: %s", names[i], sqlite3_errmsg(db))) break;
    values.items[i] = text_format("%s=%z", names[i], values.items[i]);
  }
  return values;
}

/* Only SQL can set these two, and without memory SQLite prepares none. Both err on the safe side.
 */
static bool may_be_left(const char *pragma, Fault fault) {
  return fault.kind == FAULT_MEMORY &&
         (text_equal(pragma, "secure_delete=1") || text_equal(pragma, "journal_size_limit=0"));
}

static void expect_pragmas(sqlite3 *db, const TextList *before, Fault fault) {
  TextList now = read_pragmas(db);
  for (size_t i = 0; i < now.count && i < before->count; i++) {
    if (text_equal(now.items[i], before->items[i])) continue;
    expect(may_be_left(now.items[i], fault), "it leaves %s", now.items[i]);
    expect(database_run(db, "PRAGMA %s", before->items[i]) == SQLITE_OK, "%s", sqlite3_errmsg(db));
  }
  text_list_clear(&now);
}

/* sqlite3_load_extension keeps no code, ALTER TABLE keeps only its words, and a statement that
 * cannot be undone keeps neither. */
static bool sqlite_hid_code(const Scene *scene, const Outcome *outcome, int code) {
  return !scene->subject->sql ||
         (scene->subject->sets_up && strstr(outcome->message, sqlite3_errstr(code))) ||
         (outcome->rc == SQLITE_ABORT && strstr(outcome->message, "rolled the transaction back"));
}

static void expect_honest(const Scene *scene, Fault fault, const Outcome *outcome) {
  static const int codes[] = {[FAULT_MEMORY] = SQLITE_NOMEM,
                              [FAULT_IO] = SQLITE_IOERR,
                              [FAULT_FULL] = SQLITE_FULL,
                              [FAULT_INTERRUPT] = SQLITE_INTERRUPT,
                              [FAULT_PROGRESS] = SQLITE_INTERRUPT};
  expect(outcome->chances >= fault.point, "the fault never struck");
  if (outcome->rc == scene->outcome.rc) {
    bool owns_up = outcome->wal_unscrubbed && !scene->outcome.wal_unscrubbed;
    expect(outcome->rc != SQLITE_OK || outcome->rows == scene->outcome.rows || owns_up,
           "it succeeds with a wrong answer");
  } else {
    expect(outcome->rc == codes[fault.kind] || sqlite_hid_code(scene, outcome, codes[fault.kind]),
           "it gives [%d] %s", outcome->rc, outcome->message);
  }
}

/* A set-up function can run out of memory at a moment when it has no way to roll back. What it
 * leaves must then be impossible to commit. */
static void end_if_stranded(const Scene *scene, sqlite3 *db) {
  set_ups_without_memory++;
  if (sqlite3_get_autocommit(db)) return;
  TextList found = snapshot_all(db);
  bool unchanged = text_list_equal(&found, &scene->before);
  bool whole = unchanged || text_list_equal(&found, &scene->after);
  text_list_clear(&found);
  int rc = database_run(db, "COMMIT");
  if (rc == SQLITE_OK && whole && scene->in_transaction) {
    expect_ok(db, "BEGIN");
    return;
  }
  stranded++;
  /* SQLite 3.38 also leaves open a transaction that has changed nothing yet. */
  if (sqlite3_libversion_number() < 3039000 && rc == SQLITE_OK && unchanged) return;
  expect(rc == SQLITE_ABORT && strstr(sqlite3_errmsg(db), "tombstone: a change to the set-up"),
         "what it leaves commits with [%d] %s", rc, sqlite3_errmsg(db));
}

void trials_expect_few_stranded(void) {
  enum { ENOUGH_TO_TELL = 20 };
  if (set_ups_without_memory < ENOUGH_TO_TELL) return;
  test_begin("set-up without memory");
  printf("%ld of %ld set-up calls without memory left their transaction to the caller\n", stranded,
         set_ups_without_memory);
  expect(stranded * 5 < set_ups_without_memory, "it too often fails to roll back");
}

/* SQLite itself answers some faults by rolling the caller's transaction back. */
static void expect_transaction(const Scene *scene, sqlite3 *db, const Outcome *outcome) {
  if (!scene->in_transaction) {
    expect(sqlite3_get_autocommit(db), "it leaves a transaction open");
  } else if (sqlite3_get_autocommit(db)) {
    expect(outcome->rc != SQLITE_OK, "it ends the caller's transaction without a word");
    expect_all(db, &scene->committed, "the rollback leaves something behind");
    expect_ok(db, "BEGIN; INSERT INTO journal VALUES ('earlier')");
  }
}

static void expect_guarded(const Scene *scene, sqlite3 *db) {
  sqlite3_int64 suspended = 0;
  int rc = database_integer(db, &suspended,
                            "SELECT value FROM _tombstone_meta WHERE name = 'suspended'");
  if (!expect(rc == SQLITE_OK, "%s", sqlite3_errmsg(db))) return;
  if (suspended || scene->subject->without_blog) return;
  if (scene->subject->plain && scene->subject->sql) {
    expect_error(db, "DELETE FROM tags", SQLITE_CONSTRAINT, "tombstone: ");
    return;
  }
  expect_ok(db, "SELECT tombstone_version()");
  expect_error(db, "DELETE FROM tags", SQLITE_AUTH, "not authorized");
  expect_answer(db, "SELECT email FROM users_live WHERE id = 3", "zoë3@example.com");
  if (!scene->subject->sql) expect_ok(db, "SELECT tombstone_delete('posts', 5)");
}

static void expect_recovery(const Scene *scene, sqlite3 *db, const Outcome *outcome) {
  for (sqlite3_stmt *statement = sqlite3_next_stmt(db, NULL); statement;
       statement = sqlite3_next_stmt(db, statement)) {
    expect(!sqlite3_stmt_busy(statement), "it leaves %s running", sqlite3_sql(statement));
  }
  expect_transaction(scene, db, outcome);
  if (test_failed()) return;
  bool done = scene_expect_whole(scene, db);
  if (test_failed()) return;
  expect(done || outcome->rc != SQLITE_OK, "it reports success, but has not done the work");
  expect_guarded(scene, db);
  if (scene->in_transaction) expect_ok(db, "COMMIT");
}

void trial_run(const Scene *scene, Fault fault) {
  long allocations = inject_allocations();
  scene_reset();
  sqlite3 *db = scene_open(scene);
  TextList pragmas = read_pragmas(db);
  Outcome outcome = scene_play(scene, db, fault);
  expect_honest(scene, fault, &outcome);
  expect_pragmas(db, &pragmas, fault);
  if (scene->subject->sets_up && outcome.rc == SQLITE_NOMEM) end_if_stranded(scene, db);
  expect_recovery(scene, db, &outcome);
  text_list_clear(&pragmas);
  expect_closes(db);
  long leaked = inject_allocations() - allocations;
  expect(leaked == 0, "%ld allocations leak", leaked);
}

long trial_count_chances(const Scene *scene, Fault fault) {
  scene_reset();
  sqlite3 *db = scene_open(scene);
  TextList pragmas = read_pragmas(db);
  text_list_clear(&pragmas);
  long chances = scene_play(scene, db, fault).chances;
  insist(sqlite3_close(db) == SQLITE_OK, "closing");
  return chances;
}
