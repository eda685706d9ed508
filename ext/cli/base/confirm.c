#include "ext/cli/base/confirm.h"

#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/signals.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool user_agrees(const char *question) {
  char reply[16] = "";
  progress_clear();
  if (fflush(stdout) != 0 || fprintf(stderr, "%s [y/N] ", question) < 0) return false;
  if (!signals_await_input() || !fgets(reply, sizeof reply, stdin)) {
    (void)fputc('\n', stderr);
    return false;
  }
  return sqlite3_stricmp(reply, "y\n") == 0 || sqlite3_stricmp(reply, "yes\n") == 0;
}

static const char *data_version(Run *run) {
  return query(run, "PRAGMA data_version", NO_PARAMETERS);
}

/* No lock is held while the user thinks, so what would go may have grown by the answer. */
static bool ask(Run *run, Proposal proposal) {
  const char *version = data_version(run);
  const char *shown = proposal.rehearse(run);
  for (;;) {
    if (!proposal.show(run, shown) || failed(run)) return false;
    if (!user_agrees(proposal.question)) fail(run, STATUS_FAILED, "nothing was changed");
    progress_begin("checking");
    const char *new_version = data_version(run);
    if (failed(run) || strcmp(version, new_version) == 0) break;
    const char *current = proposal.rehearse(run);
    if (failed(run) || strcmp(shown, current) == 0) break;
    tell("%s has changed in the meantime", run->path);
    version = new_version;
    shown = current;
  }
  return !failed(run);
}

bool confirm(Run *run, Proposal proposal) {
  if (failed(run)) return false;
  if (run->dry_run) {
    const char *rehearsal = proposal.rehearse(run);
    proposal.show(run, rehearsal);
    answer(run, rehearsal);
    return false;
  }
  if (setting(run, "yes")) return true;
  if (run->json || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) || !isatty(STDERR_FILENO)) {
    fail(run, STATUS_USAGE, "%s this needs --yes; --dry-run shows what would go",
         run->json ? "with --json" : "without a terminal");
    return false;
  }
  return ask(run, proposal);
}
