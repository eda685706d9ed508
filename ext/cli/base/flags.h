/* Every flag. Most are the options of a SQL function, with dashes for underscores. */
#ifndef TOMBSTONE_CLI_FLAGS_H
#define TOMBSTONE_CLI_FLAGS_H

/* A bit for each command. */
enum {
  FOR_ENABLE = 1 << 0,
  FOR_STATUS = 1 << 1,
  FOR_LOG = 1 << 2,
  FOR_TRASH = 1 << 3,
  FOR_UNDO = 1 << 4,
  FOR_RESTORE = 1 << 5,
  FOR_PURGE = 1 << 6,
  FOR_UNINSTALL = 1 << 7,
  FOR_MIGRATE = 1 << 8,
  FOR_SYNC = 1 << 9,
  FOR_ALL = (1 << 10) - 1,
  FOR_WRITERS = FOR_ALL & ~(FOR_STATUS | FOR_LOG | FOR_TRASH),
};

typedef enum FlagKind {
  FLAG_SWITCH,
  FLAG_TEXT,
  FLAG_CHOICE,  /* one of the words in `value`, which | separates */
  FLAG_BOOLEAN, /* the same, for true|false */
  FLAG_COUNT,
  FLAG_SECONDS,
  FLAG_LITERAL, /* a number, true, false or null; else text */
  FLAG_JSON,
} FlagKind;

typedef enum FlagUse { AS_OPTION, BY_COMMAND } FlagUse;

typedef struct Flag {
  const char *name;
  int commands;
  FlagUse use;
  FlagKind kind;
  const char *value; /* what the help calls it */
  const char *help;
} Flag;

/* Ends with a flag that has no name. */
extern const Flag flags[];

/* The first flag of that name that one of the commands takes, or NULL. */
const Flag *flag_find(const char *name, int commands);

#endif
