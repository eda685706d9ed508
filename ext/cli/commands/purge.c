/* tombstone purge. */
#include "ext/cli/base/confirm.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/commands/receipt.h"

static const char *purge(Run *run, bool dry_run) {
  const char *options = options_with_dry_run(run, options_from_flags(run, FOR_PURGE), dry_run);
  progress_begin(dry_run ? "counting" : "purging");
  return query(run, "SELECT tombstone_purge(?1, ?2)", WITH(run->operands[0], options));
}

static const char *rehearse(Run *run) {
  return purge(run, true);
}

/* Returns whether any row is concerned. */
static bool describe(Run *run, const char *verb, const char *receipt) {
  bool has_rows = receipt_number(run, receipt, "rows") != 0;
  bool has_age = setting(run, "all") || setting(run, "older-than") || setting(run, "before");
  say_receipt(run, verb, receipt);
  if (!has_rows && !has_age && !receipt_number(run, receipt, "kept"))
    say(run, "No row is past a retention; --older-than, --before or --all chooses others.");
  if (receipt_number(run, receipt, "more")) say(run, "More rows remain.");
  return has_rows;
}

static bool show(Run *run, const char *receipt) {
  return describe(run, "Would destroy", receipt);
}

void command_purge(Run *run) {
  database_open(run, TO_WRITE);
  require_marked_tables(run);
  if (run->operands[0]) require_marked_table(run, run->operands[0]);
  /* So that a row which another still refers to is kept. */
  query(run, "PRAGMA foreign_keys = ON", NO_PARAMETERS);
  if (!confirm(run, (Proposal){rehearse, show, "Destroy them for good?"})) return;
  const char *receipt = purge(run, false);
  describe(run, "Destroyed", receipt);
  answer(run, receipt);
  if (receipt_number(run, receipt, "more") && !setting(run, "limit"))
    fail(run, STATUS_LOCKED, "another program kept %s locked; run this again for the rest",
         run->path);
}
