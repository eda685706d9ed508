#include "ext/cli/base/flags.h"

#include <string.h>

#define FOR_RETURNS (FOR_UNDO | FOR_RESTORE)

const Flag flags[] = {
    {"except", FOR_ENABLE, BY_COMMAND, FLAG_TEXT, "TABLE", "leave this table out; may be repeated"},
    {"strategy", FOR_ENABLE, AS_OPTION, FLAG_CHOICE, "trash|soft|permanent",
     "move deleted rows (the default), stamp or destroy them"},
    {"retention", FOR_ENABLE, AS_OPTION, FLAG_TEXT, "DURATION",
     "how long purge spares deleted rows, such as 90d"},
    {"guard-drop", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "refuse DROP TABLE where the extension is loaded"},
    {"reuse-keys", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "let a new row take the id of a trashed one"},
    {"trash-table", FOR_ENABLE, AS_OPTION, FLAG_TEXT, "NAME", "the table that holds the trash"},
    {"column", FOR_ENABLE, AS_OPTION, FLAG_TEXT, "NAME", "the tombstone column"},
    {"format", FOR_ENABLE, AS_OPTION, FLAG_TEXT, "FORMAT", "its format, such as iso, unix or flag"},
    {"live", FOR_ENABLE, AS_OPTION, FLAG_LITERAL, "VALUE", "its value for a live row"},
    {"deleted", FOR_ENABLE, AS_OPTION, FLAG_LITERAL, "VALUE",
     "its value for a deleted row, if it is a status"},
    {"reason-column", FOR_ENABLE, AS_OPTION, FLAG_TEXT, "NAME",
     "a column that receives the reason"},
    {"cascade", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false", "let soft deletes cascade"},
    {"unique", FOR_ENABLE, AS_OPTION, FLAG_CHOICE, "all|live",
     "the rows that unique indexes cover"},
    {"guard-parents", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "refuse a new reference to a deleted parent"},
    {"strict", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "refuse reads and updates of the base table"},
    {"indexes", FOR_ENABLE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "index deleted rows and foreign keys"},

    {"limit", FOR_LOG | FOR_TRASH, BY_COMMAND, FLAG_COUNT, "N",
     "show the newest N (20); 0 shows all"},

    {"since", FOR_UNDO, BY_COMMAND, FLAG_TEXT, "WHEN",
     "every action since a UTC time, or within '10 minutes'"},
    {"on-conflict", FOR_UNDO, AS_OPTION, FLAG_CHOICE, "fail|skip",
     "if a row's key or unique value is taken"},
    {"deletion", FOR_RESTORE, AS_OPTION, FLAG_COUNT, "ID",
     "which row, if the trash has the key twice"},
    {"cascade", FOR_RESTORE, AS_OPTION, FLAG_BOOLEAN, "true|false",
     "also restore what was deleted with the row"},
    {"parents", FOR_RETURNS, AS_OPTION, FLAG_SWITCH, NULL, "also restore deleted ancestors"},
    {"on-key-conflict", FOR_RETURNS, AS_OPTION, FLAG_CHOICE, "assign_new|fail",
     "if a new row has taken an INTEGER PRIMARY KEY"},

    {"older-than", FOR_PURGE, AS_OPTION, FLAG_TEXT, "DURATION",
     "rows deleted longer ago than this, such as 30d"},
    {"before", FOR_PURGE, AS_OPTION, FLAG_LITERAL, "TIME", "rows deleted before this UTC time"},
    {"all", FOR_PURGE, AS_OPTION, FLAG_SWITCH, NULL, "every deleted row"},
    {"force", FOR_PURGE, AS_OPTION, FLAG_SWITCH, NULL,
     "follow cascades to live and unexpired rows too"},
    {"limit", FOR_PURGE, AS_OPTION, FLAG_COUNT, "N", "stop after about N rows"},
    {"chunk", FOR_PURGE, AS_OPTION, FLAG_COUNT, "N", "commit after each N rows (1000)"},

    {"actor", FOR_RETURNS | FOR_PURGE, AS_OPTION, FLAG_TEXT, "NAME", "who did it, for the log"},
    {"reason", FOR_RETURNS | FOR_PURGE, AS_OPTION, FLAG_TEXT, "TEXT", "why, for the log"},
    {"skip-events", FOR_RETURNS | FOR_PURGE, AS_OPTION, FLAG_SWITCH, NULL,
     "do not tell the listeners of tombstone_events"},

    {"deleted", FOR_UNINSTALL, AS_OPTION, FLAG_CHOICE, "restore|purge|keep",
     "what becomes of the deleted rows"},
    {"yes", FOR_PURGE | FOR_UNINSTALL, BY_COMMAND, FLAG_SWITCH, NULL, "do not ask"},

    {"copy", FOR_MIGRATE, BY_COMMAND, FLAG_TEXT, "FILE",
     "where to put the copy (DATABASE.TIME.bak)"},
    {"allow-loss", FOR_MIGRATE | FOR_SYNC, BY_COMMAND, FLAG_SWITCH, NULL,
     "accept that rows have vanished"},
    {"columns", FOR_MIGRATE | FOR_SYNC, AS_OPTION, FLAG_JSON, "JSON",
     "renamed columns: {\"table\": {\"old\": \"new\"}}"},

    {"dry-run", FOR_WRITERS, BY_COMMAND, FLAG_SWITCH, NULL,
     "say what would happen, and change nothing"},
    {"timeout", FOR_ALL, BY_COMMAND, FLAG_SECONDS, "SECONDS", "how long to wait for a lock (5)"},
    {"json", FOR_ALL, BY_COMMAND, FLAG_SWITCH, NULL, "print the result as JSON"},
    {"help", FOR_ALL, BY_COMMAND, FLAG_SWITCH, NULL, "print this"},
    {0},
};

const Flag *flag_find(const char *name, int commands) {
  for (const Flag *flag = flags; flag->name; flag++) {
    if ((flag->commands & commands) && strcmp(flag->name, name) == 0) return flag;
  }
  return NULL;
}
