#include "ext/cli/migrate/finish.h"

#include "ext/cli/base/database.h"
#include "ext/cli/base/escape.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/migrate/losses.h"

#include <string.h>

typedef struct Ending {
  const char *synced; /* the result of tombstone_sync */
  const char *losses;
} Ending;

/* A sync would take the table for dropped, and unmark it. */
static void refuse_half_a_rebuild(Run *run) {
  const char *finding = query(
      run,
      "SELECT message || ' (' || fix || ')' FROM tombstone_doctor WHERE code = 'stranded_rows'",
      NO_PARAMETERS);
  if (finding && !setting(run, "allow-loss")) fail(run, STATUS_FAILED, "%s", finding);
}

/* Rows are counted under the write lock, before the application can delete any. */
static Ending sync_and_compare(Run *run, const Note *note) {
  Ending ending = {.losses = "[]"};
  const char *options = options_from_flags(run, FOR_SYNC);
  progress_begin("syncing");
  query(run, "BEGIN IMMEDIATE", NO_PARAMETERS);
  refuse_half_a_rebuild(run);
  ending.synced = query(run, "SELECT tombstone_sync(?1)", WITH(options));
  if (note->census) ending.losses = find_losses(run, note);
  database_commit(run);
  return ending;
}

static const char *where_the_copy_is(const Note *note) {
  return note->copy ? format("; the copy from before the migration is %s", note->copy) : "";
}

/* After a command has run, no exit code may suggest that nothing has changed. */
static void explain_unfinished(Run *run, const Note *note, const Outcome *outcome) {
  Status status = outcome ? STATUS_FAILED : run->status;
  const char *why = recover(run);
  if (outcome && outcome->failure) tell("%s", outcome->failure);
  tell("%s", why);
  fail(
      run, status,
      "the migration is not finished, so no table is protected%s; finish with: tombstone sync %s%s",
      where_the_copy_is(note), escape_for_shell(run->path),
      strstr(why, "columns") ? " --columns JSON" : "");
}

static const char *verdict(Run *run, const Note *note, const Outcome *outcome, Ending ending) {
  const char *failure = outcome ? outcome->failure : NULL;
  const char *tables =
      setting(run, "allow-loss")
          ? NULL
          : query(
                run,
                "SELECT group_concat(name, ', ') FROM (SELECT value ->> 'table' AS name FROM json_each(?1)"
                " UNION SELECT value FROM json_each(?2, '$.wiped'))",
                WITH(ending.losses, ending.synced));
  if (!failure && !tables) return NULL;
  return format("%s%s%s%s%s", failure, failure && tables ? ", and " : "",
                tables ? "the migration lost rows or protection in " : "", tables,
                where_the_copy_is(note));
}

void finish_migration(Run *run, Note *note, const Outcome *outcome) {
  Ending ending = sync_and_compare(run, note);
  if (failed(run)) {
    if (note->path) explain_unfinished(run, note, outcome);
    return;
  }
  if (!run->dry_run) note_remove(run, note);
  const char *error = verdict(run, note, outcome, ending);
  tell_warnings(run, ending.synced);
  tell_losses(run, ending.losses);
  answer(
      run,
      query(
          run,
          "SELECT json_patch(json_object('copy', ?1, 'command_exit_code', CAST(?2 AS INTEGER), 'losses', json(?3),"
          " 'warnings', ?4 -> 'warnings'), iif(?5 IS NULL, '{}', json_object('error', ?5, 'exit_code', 1)))",
          WITH(note->copy, outcome ? format("%d", outcome->exit_code) : NULL, ending.losses,
               ending.synced, error)));
  if (error) fail(run, STATUS_FAILED, "%s", error);
  bool is_whole = note->census && strcmp(ending.losses, "[]") == 0;
  say(run, "%s %s%s%s", run->dry_run ? "Would sync" : "Synced", run->path,
      is_whole ? "; no rows vanished" : "", note->copy ? where_the_copy_is(note) : ".");
}
