/* Runs a scenario on a marked database and on its twin, and compares them after each step. */
#include "test/model/twin/replay.h"

#include "test/model/common/rehearsal.h"
#include "test/model/common/rows.h"
#include "test/model/twin/losses.h"
#include "test/model/twin/side.h"

#include <string.h>

typedef struct {
  const Scenario *scenario;
  Side twin;
  Side marked;
  Side trash_reader;
  Losses losses;
  Rehearsal rehearsal;
  Bookmark bookmark; /* From the start of the rehearsal. */
  Outcome previous;  /* The twin's. */
  Difference difference;
  Progress *progress;
  bool diverged; /* An excused difference has left the two unlike, which ends the round. */
} Replay;

typedef struct {
  const char *sql;
  Outcome twin;
  Outcome marked;
} Step;

static void note(Replay *run, const Step *step, Aspect aspect, const char *message, char *twin,
                 char *marked) {
  bool is_first = !run->difference.kind && !run->diverged;
  if (is_first && !difference_is_excused(aspect, step->sql, step->twin.message)) {
    difference_note(&run->difference, aspect, step->sql, message, twin, marked);
    return;
  }
  sqlite3_free(twin);
  sqlite3_free(marked);
  if (!is_first) return;
  run->progress->excused++;
  if (aspect == ASPECT_LAST_ROWID) {
    sqlite3_set_last_insert_rowid(run->marked.db, step->twin.last_rowid);
  } else if (aspect != ASPECT_ERROR && aspect != ASPECT_CHANGES && aspect != ASPECT_RETURNED) {
    run->diverged = true;
  }
}

static char *error_text(const Outcome *outcome) {
  return outcome->code ? text_format("%s (%d)", outcome->message, outcome->code)
                       : text_format("ok");
}

static void compare_errors(Replay *run, const Step *step) {
  const Outcome *twin = &step->twin;
  const Outcome *marked = &step->marked;
  if (twin->code == marked->code && text_equal(twin->message, marked->message)) return;
  Aspect aspect = !twin->code ? ASPECT_REFUSED : !marked->code ? ASPECT_ACCEPTED : ASPECT_ERROR;
  note(run, step, aspect, marked->code ? marked->message : twin->message, error_text(twin),
       error_text(marked));
}

static void compare_numbers(Replay *run, const Step *step, Aspect aspect, sqlite3_int64 twin,
                            sqlite3_int64 marked) {
  if (twin == marked) return;
  note(run, step, aspect, step->twin.message, text_format("%lld", twin),
       text_format("%lld", marked));
}

static void compare_rows(Replay *run, const Step *step, Aspect aspect, const TextList *twin,
                         const TextList *marked) {
  if (text_list_equal(twin, marked)) return;
  char *only_twin = rows_missing_from(twin, marked);
  char *only_marked = rows_missing_from(marked, twin);
  if (*only_twin || *only_marked) {
    note(run, step, aspect, step->twin.message, text_format("alone has:%s", only_twin),
         text_format("alone has:%s", only_marked));
  } else {
    /* All other lists are sorted. */
    const TextList none = {0};
    note(run, step, ASPECT_AUDIT_ORDER, step->twin.message, rows_missing_from(twin, &none),
         rows_missing_from(marked, &none));
  }
  sqlite3_free(only_twin);
  sqlite3_free(only_marked);
}

static bool is_write(const char *sql) {
  return strchr(sql, ' ') && sqlite3_strglob("PRAGMA *", sql) != 0;
}

static void compare_outcomes(Replay *run, const Step *step) {
  const Outcome *twin = &step->twin;
  const Outcome *marked = &step->marked;
  compare_errors(run, step);
  compare_numbers(run, step, ASPECT_TRANSACTION, twin->in_transaction, marked->in_transaction);
  compare_rows(run, step, ASPECT_CONTENTS, &twin->rows, &marked->rows);
  compare_rows(run, step, ASPECT_RETURNED, &twin->returned, &marked->returned);
  if (is_write(step->sql))
    compare_numbers(run, step, ASPECT_CHANGES, twin->changes, marked->changes);
  compare_numbers(run, step, ASPECT_LAST_ROWID, twin->last_rowid, marked->last_rowid);
  compare_rows(run, step, ASPECT_AUDIT, &twin->audit, &marked->audit);
}

static void check_trash(Replay *run, const char *sql) {
  TextList trash = {0};
  side_read_tables(&run->trash_reader, &trash);
  if (!run->trash_reader.trouble) losses_compare(&run->losses, &trash, sql, &run->difference);
  text_list_clear(&trash);
}

/* The reader has a connection of its own, so it sees the trash only between transactions. */
static void compare_trash(Replay *run, const Step *step) {
  const Outcome *twin = &step->twin;
  run->progress->lost_rows +=
      losses_settle(&run->losses, twin->code, &run->previous.rows, &twin->rows);
  if (twin->in_transaction || run->difference.kind || run->diverged) return;
  bool committed = text_equal(step->sql, "COMMIT") && !twin->code;
  losses_end_transaction(&run->losses, run->previous.in_transaction && !committed);
  check_trash(run, step->sql);
  if (!run->difference.kind || !(run->scenario->may_stop || run->scenario->key_replaces)) return;
  /* What a stopped statement leaves is put right by the next sync. */
  difference_clear(&run->difference);
  run->progress->excused++;
  side_sync(&run->trash_reader);
  check_trash(run, step->sql);
}

/* The twin leaves the statement out, so the next comparison shows if the refusal changed a row. */
static void pass_over_refusal(Replay *run, Step *step) {
  run->progress->excused++;
  sqlite3_set_last_insert_rowid(run->marked.db, sqlite3_last_insert_rowid(run->twin.db));
  outcome_clear(&step->marked);
}

/* SQLite 3.40 can corrupt an index in an upsert beside REPLACE, and can let a row break a foreign
 * key after SET NULL or RAISE(FAIL). What follows from that says nothing about the marked side. */
static bool twin_is_at_fault(Replay *run, const Step *step) {
  return side_is_corrupt(&run->twin) ||
         (step->marked.code == SQLITE_CONSTRAINT_FOREIGNKEY && side_has_orphans(&run->twin));
}

static void take_step(Replay *run, const char *sql) {
  Step step = {.sql = sql, .marked = side_run(&run->marked, sql)};
  if (refusal_is_intended(step.marked.message, run->scenario)) {
    pass_over_refusal(run, &step);
    return;
  }
  step.twin = side_run(&run->twin, sql);
  /* Shrinking has taken out a table that is needed. */
  if (strstr(step.twin.message, "no such table")) run->diverged = true;
  compare_outcomes(run, &step);
  if (run->difference.kind && twin_is_at_fault(run, &step)) {
    difference_clear(&run->difference);
    run->progress->excused++;
    run->diverged = true;
  }
  compare_trash(run, &step);
  run->progress->writes += is_write(sql);
  run->progress->errors += is_write(sql) && step.twin.code;
  outcome_clear(&run->previous);
  run->previous = step.twin;
  outcome_clear(&step.marked);
}

static bool may_be_rehearsed(const char *sql) {
  return sqlite3_strglob("DELETE *", sql) == 0 || !strchr(sql, ' ');
}

/* The twin sits it out. Afterwards the marked side must go on as if nothing had happened. */
static void rehearse(Replay *run, const char *sql) {
  Rehearsal *rehearsal = &run->rehearsal;
  if (!rehearsal_takes(sql)) {
    /* Only shrinking puts a step out of place. */
    run->diverged = !may_be_rehearsed(sql);
    if (run->diverged || rehearsal_is_left_out(rehearsal)) return;
    Outcome outcome = side_run(&run->marked, sql);
    outcome_clear(&outcome);
    return;
  }
  if (rehearsal->depth == 0) run->bookmark = side_bookmark(&run->marked);
  run->diverged = !sqlite3_get_autocommit(run->marked.db) || !rehearsal_step(rehearsal, sql);
  if (rehearsal->failure) {
    difference_note(&run->difference, ASPECT_UNDO, "undo", rehearsal->failure, text_format("ok"),
                    text_format("%s", rehearsal->detail));
  }
  if (rehearsal->depth == 0 && !run->diverged) side_rewind(&run->marked, &run->bookmark);
}

static bool can_go_on(const Replay *run) {
  return !run->difference.kind && !run->diverged && !run->twin.trouble && !run->marked.trouble &&
         !run->trash_reader.trouble;
}

static void close_side(Replay *run, Side *side, const char *name) {
  side_close(side);
  if (!side->trouble) return;
  difference_note(&run->difference, ASPECT_SETUP, name, side->trouble,
                  text_format("%s", side == &run->twin ? side->trouble : "ok"),
                  text_format("%s", side == &run->twin ? "" : side->trouble));
  sqlite3_free(side->trouble);
}

static Difference replay_beside(Role twin, const Scenario *scenario, const Options *options,
                                Progress *progress) {
  Replay run = {.scenario = scenario,
                .losses = {.schema = &scenario->schema, .may_stop = scenario->may_stop},
                .progress = progress};
  run.twin = side_open(twin, scenario, options);
  if (can_go_on(&run)) run.marked = side_open(ROLE_MARKED, scenario, options);
  if (can_go_on(&run)) run.trash_reader = side_open(ROLE_TRASH_READER, scenario, options);
  if (can_go_on(&run)) losses_watch(&run.losses, run.twin.db);
  size_t taken = 0;
  run.rehearsal.db = scenario->loads_extension ? run.marked.db : run.trash_reader.db;
  while (taken < scenario->steps.count && can_go_on(&run)) {
    const char *sql = scenario->steps.items[taken++];
    (run.rehearsal.depth > 0 || rehearsal_takes(sql) ? rehearse : take_step)(&run, sql);
  }
  progress->undone += run.rehearsal.undone;
  rehearsal_clear(&run.rehearsal);
  text_list_clear(&run.bookmark.statements);
  close_side(&run, &run.twin, "twin");
  close_side(&run, &run.trash_reader, "trash");
  close_side(&run, &run.marked, "marked");
  outcome_clear(&run.previous);
  losses_clear(&run.losses);
  run.difference.steps_taken = taken;
  return run.difference;
}

static void add_progress(Progress *total, const Progress *round) {
  total->writes += round->writes;
  total->errors += round->errors;
  total->lost_rows += round->lost_rows;
  total->excused += round->excused;
  total->undone += round->undone;
}

Difference replay(const Scenario *scenario, const Options *options, Progress *progress) {
  Progress first_progress = {0};
  Progress second_progress = {0};
  Difference first = replay_beside(ROLE_TWIN, scenario, options, &first_progress);
  Difference second = {0};
  /* The second of the excuses in difference.c. */
  if (first.kind)
    second = replay_beside(ROLE_TWIN_WITH_TRIGGERS, scenario, options, &second_progress);
  if (!first.kind || (second.kind && second.steps_taken <= first.steps_taken)) {
    add_progress(progress, &first_progress);
    difference_clear(&second);
    return first;
  }
  second_progress.excused++;
  add_progress(progress, &second_progress);
  difference_clear(&first);
  if (second.kind)
    second.detail = text_format("%z\n-- This twin has idle triggers.", second.detail);
  return second;
}
