/* tombstone migrate, and tombstone sync, which finishes one that was cut short. */
#include "ext/cli/base/database.h"
#include "ext/cli/base/escape.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/signals.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/migrate/census.h"
#include "ext/cli/migrate/copy.h"
#include "ext/cli/migrate/finish.h"

#include <unistd.h>

/* The rows of a table that is out of sync cannot be counted, so that is mended first. */
static const char *count_and_suspend(Run *run) {
  progress_begin("counting");
  sqlite3_stmt *errors = query_open(
      run,
      "SELECT code = 'suspended', code = 'stranded_rows', message FROM tombstone_doctor WHERE severity = 'error'",
      NO_PARAMETERS);
  bool needs_sync = false;
  while (query_next(run, errors)) {
    needs_sync = true;
    if (sqlite3_column_int(errors, 1)) fail(run, STATUS_FAILED, "%s", query_column(errors, 2));
    if (sqlite3_column_int(errors, 0))
      fail(run, STATUS_FAILED, "%s is suspended already; end that with: tombstone sync %s",
           run->path, escape_for_shell(run->path));
  }
  if (needs_sync) tell_warnings(run, query(run, "SELECT tombstone_sync()", NO_PARAMETERS));
  const char *census = census_take(run);
  query(run, "SELECT tombstone_suspend()", NO_PARAMETERS);
  return census;
}

static void rehearse(Run *run, const char *copy) {
  const char *census = count_and_suspend(run);
  database_commit(run);
  say(run, "Would copy %s to %s, suspend Tombstone, run %s, and sync.", run->path, copy,
      run->program[0]);
  answer(run, query(run, "SELECT json_object('copy', ?1, 'tables', json(?2))", WITH(copy, census)));
}

/* The write lock is held from before the copy until the suspension, so that both see the same rows.
 * A failure leaves nothing behind. */
static Note begin_migration(Run *run, const char *copy) {
  Note note = note_create(run);
  copy_make(run, copy);
  if (!failed(run)) note.copy = copy;
  note.census = count_and_suspend(run);
  note_save(run, &note);
  database_commit(run);
  /* The command may need the file to itself, or replace it. */
  database_close(run);
  if (failed(run) && note.copy) copy_remove(copy);
  if (failed(run)) note_remove(run, &note);
  return note;
}

/* The command did not start after all. */
static void call_off(Run *run, Note *note, const Outcome *outcome) {
  signals_forget();
  database_open(run, TO_WRITE);
  query(run, "SELECT tombstone_sync()", NO_PARAMETERS);
  if (failed(run)) {
    finish_migration(run, note, outcome);
    return;
  }
  copy_remove(note->copy);
  note_remove(run, note);
  fail(run, STATUS_USAGE, "%s", outcome->failure);
}

void command_migrate(Run *run) {
  signals_survive_broken_pipe();
  database_open(run, TO_WRITE);
  const char *file = child_find(run);
  /* Bad JSON is better refused now than after the command. */
  options_from_flags(run, FOR_MIGRATE);
  note_require_none(run);
  const char *copy = copy_choose_path(run);
  query(run, "BEGIN IMMEDIATE", NO_PARAMETERS);
  if (run->dry_run) {
    rehearse(run, copy);
    return;
  }
  Note note = begin_migration(run, copy);
  if (failed(run)) return;
  tell("suspended %s; if this run is killed, finish with: tombstone sync %s", run->path,
       escape_for_shell(run->path));
  Outcome outcome = child_run(run, file);
  if (!outcome.has_started) {
    call_off(run, &note, &outcome);
  } else if (access(run->path, F_OK) != 0) {
    note_remove(run, &note);
    fail(run, STATUS_FAILED, "%s is gone after %s; the copy from before the migration is %s",
         run->path, run->program[0], copy);
  } else {
    database_open(run, TO_WRITE);
    finish_migration(run, &note, &outcome);
  }
}

void command_sync(Run *run) {
  database_open(run, TO_WRITE);
  Note note = note_take_over(run);
  if (!failed(run)) finish_migration(run, &note, NULL);
}
