#include "ext/cli/usage.h"

#include "ext/cli/base/flags.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/cli/commands/commands.h"

#include <limits.h>
#include <string.h>

enum { FLAG_WIDTH = 22 };

static const Command commands[] = {
    {"enable", FOR_ENABLE, " [TABLE...]", 0, INT_MAX, "marking", command_enable,
     "Keep deleted rows, of these tables or all"},
    {"status", FOR_STATUS, "", 0, 0, "examining", command_status,
     "Count the rows, and look for problems"},
    {"log", FOR_LOG, "", 0, 0, "reading", command_log, "List the newest actions that deleted rows"},
    {"trash", FOR_TRASH, " TABLE", 1, 1, "reading", command_trash, "List a table's deleted rows"},
    {"undo", FOR_UNDO, " [ID]", 0, 1, "restoring", command_undo,
     "Reverse an action, by default the newest"},
    {"restore", FOR_RESTORE, " TABLE KEY", 2, 2, "restoring", command_restore,
     "Bring one row back, with its children"},
    {"purge", FOR_PURGE, " [TABLE]", 0, 1, "purging", command_purge,
     "Destroy deleted rows that have expired"},
    {"migrate", FOR_MIGRATE, " -- COMMAND...", 0, 0, "preparing", command_migrate,
     "Run a migration, with a copy and a check"},
    {"sync", FOR_SYNC, "", 0, 0, "syncing", command_sync,
     "Finish a migration, or follow a new schema"},
    {"uninstall", FOR_UNINSTALL, "", 0, 0, "uninstalling", command_uninstall,
     "Remove Tombstone from the file"},
};

const Command *command_find(const char *name) {
  for (int i = 0; i < COUNT_OF(commands); i++) {
    if (strcmp(commands[i].name, name) == 0) return &commands[i];
  }
  return NULL;
}

const char *command_synopsis(const Command *command) {
  return format("tombstone %s DATABASE%s", command->name, command->operands);
}

static void say_flags(const Run *page, const Command *command) {
  for (const Flag *flag = flags; flag->name; flag++) {
    if (!(flag->commands & command->bit)) continue;
    const char *form = format("--%s%s%s", flag->name, flag->value ? " " : "", flag->value);
    bool fits = strlen(form) <= FLAG_WIDTH;
    if (!fits) say(page, "  %s", form);
    say(page, "  %-*s  %s", FLAG_WIDTH, fits ? form : "", flag->help);
  }
}

void say_help(const Command *command) {
  const Run page = {0};
  if (command) {
    say(&page, "Usage: %s", command_synopsis(command));
    say(&page, "%s.", command->summary);
    say(&page, "");
    say_flags(&page, command);
    return;
  }
  say(&page, "Usage: tombstone COMMAND DATABASE ...");
  say(&page, "A trash and an undo for the deletes in a SQLite database.");
  say(&page, "");
  for (int i = 0; i < COUNT_OF(commands); i++) {
    say(&page, "  %-30s  %s", format("%s DATABASE%s", commands[i].name, commands[i].operands),
        commands[i].summary);
  }
  say(&page, "");
  say(&page, "'tombstone COMMAND --help' lists the flags, and 'tombstone --version' the release.");
  say(&page, "Exit codes: 0 done, 1 failed, 2 wrong command line, 3 unusable file, 4 locked.");
}
