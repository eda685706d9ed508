/* tombstone undo and tombstone restore. */
#include "ext/cli/base/database.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/commands/receipt.h"

#include <string.h>

static void report(Run *run, const char *receipt) {
  say_receipt(run, run->dry_run ? "Would restore" : "Restored", receipt);
  answer(run, receipt);
}

void command_undo(Run *run) {
  const char *id = run->operands[0];
  const char *since = setting(run, "since");
  if (id && since) fail(run, STATUS_USAGE, "give an action's id or --since, not both");
  if (id && (!*id || id[strspn(id, "0123456789")]))
    fail(run, STATUS_USAGE, "%Q is not an action's id; see 'tombstone log', or use --since", id);
  database_open(run, TO_WRITE);
  require_marked_tables(run);
  const char *options = options_with_dry_run(run, options_from_flags(run, FOR_UNDO), run->dry_run);
  report(run, since ? query(run, "SELECT tombstone_undo_since(" NUMBER_OR_TEXT ", ?2)",
                            WITH(since, options))
                    : query(run, "SELECT tombstone_undo_action(CAST(?1 AS INTEGER), ?2)",
                            WITH(id, options)));
}

/* A command line has only text, but a key may be a blob, or a number in a column without a type.
 * Returns SQL for the key that `tombstone trash` shows as ?1. */
static const char *key_expression(Run *run, const char *table, const char *key) {
  if (is_trash_name_taken(run, table)) return "?1";
  const char *literal = query(
      run,
      format(
          "SELECT iif(typeof(_key) = 'text', NULL, quote(_key)) FROM \"%w_trash\""
          " WHERE iif(typeof(_key) = 'blob', quote(_key) = upper(?1), CAST(_key AS TEXT) = ?1 COLLATE BINARY)"
          " ORDER BY typeof(_key) <> 'text' LIMIT 1",
          table),
      WITH(key));
  return literal ? literal : "?1";
}

void command_restore(Run *run) {
  database_open(run, TO_WRITE);
  const char *table = require_marked_table(run, run->operands[0]);
  const char *key = run->operands[1];
  const char *options =
      options_with_dry_run(run, options_from_flags(run, FOR_RESTORE), run->dry_run);
  const char *sql = format("SELECT tombstone_restore(?2, %s, ?3)", key_expression(run, table, key));
  report(run, query(run, sql, WITH(key, table, options)));
}
