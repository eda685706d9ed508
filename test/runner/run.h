/* The state of one test file as it runs, and how its records report their outcome. */
#ifndef TEST_RUNNER_RUN_H
#define TEST_RUNNER_RUN_H

#include "test/runner/corpus.h"
#include "test/runner/script.h"
#include "test/support/database.h"
#include "test/support/tally.h"

typedef struct {
  const char *extension;
  const char *released; /* The library of the last release, or NULL. */
  const char *left_out; /* Records not to run, as FILE:LINE with spaces between, or NULL. */
  bool all_failures;
  bool corpus;
  bool hide_deleted; /* Corpus mode reads by way of that setting. */
  bool untrusted;
} Settings;

typedef struct {
  const char *name; /* Points into the script. */
  OpenOptions options;
  sqlite3 *db; /* NULL while closed. */
} Connection;

typedef struct {
  const char *name; /* Points into the script. */
  char *sql;
  TextList rows;
} Snapshot;

typedef struct {
  const Settings *settings;
  const char *file;
  char *directory;
  char *database_path;
  Record record; /* The one that is running. */
  Tally tally;
  bool halted;

  Connection *connections;
  size_t connection_count;
  size_t current_connection;

  Snapshot *snapshots;
  size_t snapshot_count;

  size_t hash_threshold;
  TextList labels;
  TextList label_hashes; /* Of the first query with each label. */

  Corpus corpus;
} Run;

void run_pass(Run *run);

/* Count a failure of the running record, and print where it is, its SQL and what went wrong. */
void run_fail(Run *run, const char *format, ...);
void run_fail_rows(Run *run, const char *problem, const TextList *expected, const TextList *actual);

/* Whether the record's arguments are used up. Fails the record if they are not. */
bool run_arguments_end(Run *run);

#endif
