/* tombstone uninstall. */
#include "ext/cli/base/columns.h"
#include "ext/cli/base/confirm.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/migrate/note.h"

#include <string.h>

/* A damaged file, whose rows cannot be counted, can still be uninstalled. */
static const char *count_deleted_rows(Run *run) {
  if (failed(run)) return NULL;
  const char *counts = query(
      run, "SELECT json_group_object(name, deleted_rows) FROM tombstone_tables", NO_PARAMETERS);
  if (run->status == STATUS_FAILED) recover(run);
  return counts;
}

/* The function's result, and `deleted_rows`: how many each table had. */
static const char *uninstall(Run *run, bool dry_run) {
  const char *options = options_with_dry_run(run, options_from_flags(run, FOR_UNINSTALL), dry_run);
  progress_begin(dry_run ? "counting" : "uninstalling");
  const char *counts = count_deleted_rows(run);
  const char *result = query(run, "SELECT tombstone_uninstall(?1)", WITH(options));
  return query(run, "SELECT json_set(?1, '$.deleted_rows', json(?2))", WITH(result, counts));
}

static const char *rehearse(Run *run) {
  return uninstall(run, true);
}

static void describe(Run *run, const char *verb, const char *result) {
  const char *outcome = setting(run, "deleted");
  const char *fate = !outcome || strcmp(outcome, "keep") == 0 ? "kept in place"
                     : strcmp(outcome, "purge") == 0          ? "destroyed"
                                                              : "restored";
  say(run, "%s Tombstone and its log from %s.", verb, run->path);
  say_columns(
      run,
      "SELECT t.value AS \"table\", n.value AS \"deleted rows\", iif(n.value IS 0, NULL, ?2) AS \"\""
      " FROM json_each(?1, '$.tables') t LEFT JOIN json_each(?1, '$.deleted_rows') n ON n.key = t.value ORDER BY 1",
      WITH(result, fate));
  tell_warnings(run, result);
}

static bool show(Run *run, const char *result) {
  describe(run, "Would remove", result);
  return true;
}

void command_uninstall(Run *run) {
  database_open(run, TO_WRITE);
  note_require_none(run);
  if (!query(
          run,
          "SELECT 1 FROM sqlite_schema WHERE name GLOB '_tombstone_*' OR name = 'tombstone_log' LIMIT 1",
          NO_PARAMETERS))
    fail(run, STATUS_BAD_FILE, "Tombstone is not installed in %s", run->path);
  query(run, "PRAGMA foreign_keys = ON", NO_PARAMETERS);
  if (!confirm(run, (Proposal){rehearse, show, "Uninstall?"})) return;
  const char *result = uninstall(run, false);
  describe(run, "Removed", result);
  answer(run, result);
}
