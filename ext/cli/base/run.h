/* One run of the command: what was asked, the connection, and the first failure. After a failure
 * queries do nothing, so that a series of steps needs one check. */
#ifndef TOMBSTONE_CLI_RUN_H
#define TOMBSTONE_CLI_RUN_H

#include <sqlite3.h>
#include <stdbool.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* The exit codes, as the man page lists them. */
typedef enum Status {
  STATUS_OK,
  STATUS_FAILED,
  STATUS_USAGE,
  STATUS_BAD_FILE,
  STATUS_LOCKED,
} Status;

typedef struct Setting {
  const char *name;  /* of the flag, without its dashes */
  const char *value; /* as given; "true" for a switch */
} Setting;

typedef struct Run {
  const char *path;      /* of the database, as given */
  const char **operands; /* those after it; ends with NULL */
  int operand_count;
  char **program; /* what follows "--" for migrate; ends with NULL */
  Setting *settings;
  int setting_count;
  bool json, dry_run;
  int timeout_ms;
  sqlite3 *db;
  Status status;
  const char *message; /* of the failure; NULL if the output says it all */
  bool has_answered;   /* the JSON result is printed */
} Run;

static inline bool failed(const Run *run) {
  return run->status != STATUS_OK;
}

/* Only the first failure is kept. The format is that of sqlite3_mprintf. */
void fail(Run *run, Status status, const char *format, ...);

/* Clears the failure, and returns its message. */
const char *recover(Run *run);

/* The value that was last given to a flag, or NULL. */
const char *setting(const Run *run, const char *name);

#endif
