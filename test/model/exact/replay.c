#include "test/model/exact/replay.h"

#include "test/model/common/rehearsal.h"
#include "test/model/common/stray_lock.h"
#include "test/model/exact/script.h"
#include "test/support/database.h"

#include <stdio.h>
#include <string.h>

#define DATABASE "file:/exact?vfs=memdb"
#define ENFORCE_KEYS "PRAGMA foreign_keys = ON"

typedef struct {
  Rehearsal rehearsal;
  sqlite3 *plain;
  Verdict verdict;
  bool shortened;
} Replay;

static const char *after_prefix(const char *step, const char *prefix) {
  return strncmp(step, prefix, strlen(prefix)) == 0 ? step + strlen(prefix) : step;
}

static void fail(Replay *run, const char *failure, const char *detail) {
  if (run->verdict.failure) return;
  run->verdict.failure = text_format("%s", failure);
  run->verdict.detail = text_format("%s", detail);
}

static sqlite3 *connect_with(Replay *run, const char *extension) {
  char *error = NULL;
  sqlite3 *db = database_open(DATABASE, &(OpenOptions){.extension = extension}, &error);
  if (!db || database_run(db, ENFORCE_KEYS) != SQLITE_OK)
    fail(run, "it does not open", db ? sqlite3_errmsg(db) : error);
  sqlite3_free(error);
  return db;
}

/* The model test judges refusals. Here they only must not be errors of another sort. */
static void run_statement(Replay *run, sqlite3 *db, const char *sql) {
  bool in_transaction = !sqlite3_get_autocommit(db);
  int rc = database_run(db, "%s", sql);
  if (rc == SQLITE_OK) return;
  const char *message = sqlite3_errmsg(db);
  bool finds_no_row = sqlite3_strglob("SELECT tombstone_delete(*", sql) == 0 &&
                      (strstr(message, "no live row") || strstr(message, "NULL"));
  run->verdict.refused++;
  if (in_transaction && sqlite3_get_autocommit(db)) fail(run, "a refusal rolls all back", message);
  if (run->shortened && strstr(message, "no such table")) return;
  if ((rc & 0xff) != SQLITE_CONSTRAINT && !finds_no_row) fail(run, message, "a statement fails");
  if (stray_lock_release(db) != SQLITE_OK) fail(run, "a lock stays", sqlite3_errmsg(db));
}

/* Shortening must not leave a table unmarked. */
static bool all_are_marked(const Replay *run) {
  sqlite3_int64 unmarked = 0;
  return database_integer(run->rehearsal.db, &unmarked,
                          "SELECT count(*) FROM sqlite_schema WHERE name GLOB 't[0-9]'"
                          " AND name NOT IN (SELECT name FROM tombstone_tables)") == SQLITE_OK &&
         !unmarked;
}

/* Returns false if shortening has put the step out of place. */
static bool take_step(Replay *run, const char *step) {
  Rehearsal *rehearsal = &run->rehearsal;
  if (rehearsal_takes(step)) {
    if (!sqlite3_get_autocommit(rehearsal->db) || (run->shortened && !all_are_marked(run)))
      return false;
    bool in_place = rehearsal_step(rehearsal, step);
    if (rehearsal->failure) fail(run, rehearsal->failure, rehearsal->detail);
    return in_place;
  }
  const char *rest = after_prefix(step, PLAIN);
  const char *sql = after_prefix(rest, DELETING);
  if (rehearsal->depth > 0 && sql == rest) return false;
  if (rehearsal_is_left_out(rehearsal)) return true;
  /* SQLite 3.40 may say "no such table" if FTS5 is the first to notice that the schema is stale. */
  if (rest != step) run_statement(run, run->plain, "SELECT 1 FROM sqlite_schema LIMIT 1");
  run_statement(run, rest == step ? rehearsal->db : run->plain, sql);
  return true;
}

Verdict replay(const TextList *script, const char *extension, bool shortened) {
  Replay run = {.shortened = shortened};
  run.rehearsal.db = connect_with(&run, extension);
  run.plain = connect_with(&run, NULL);
  bool in_place = true;
  while (in_place && !run.verdict.failure && run.verdict.steps_taken < script->count)
    in_place = take_step(&run, script->items[run.verdict.steps_taken++]);
  if (!in_place) fail(&run, "the script is faulty", "a step is out of place");
  if (sqlite3_close(run.plain) != SQLITE_OK || sqlite3_close(run.rehearsal.db) != SQLITE_OK)
    fail(&run, "it does not close", "a statement is left");
  run.verdict.undone = run.rehearsal.undone;
  rehearsal_clear(&run.rehearsal);
  return run.verdict;
}

void replay_print(const TextList *script, const char *extension) {
  printf(".connection 1\n.open " DATABASE "\n" ENFORCE_KEYS ";\n");
  printf(".connection 0\n.open " DATABASE "\n.load %s\n" ENFORCE_KEYS ";\n", extension);
  for (size_t i = 0; i < script->count; i++) {
    const char *rest = after_prefix(script->items[i], PLAIN);
    printf(rest == script->items[i] ? "%s;\n" : ".connection 1\n%s;\n.connection 0\n",
           after_prefix(rest, DELETING));
  }
}

void verdict_clear(Verdict *verdict) {
  sqlite3_free(verdict->failure);
  sqlite3_free(verdict->detail);
}
