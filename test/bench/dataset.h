/* Data files. Each is built when a job first needs it, and lasts for one run of the benchmark only:
 * a marked file holds the triggers of the build that made it. */
#ifndef TEST_BENCH_DATASET_H
#define TEST_BENCH_DATASET_H

#include "test/bench/script.h"

typedef struct Dataset {
  const char *name;
  const struct Dataset *base; /* What it starts from, or NULL for an empty file. */
  bool marked;                /* Whether its connections load the extension. */
  const char *sql;
  const char *each; /* Then runs for each $N from 1 to `count`. */
  long count;
} Dataset;

/* Returns the file's path. Release it with sqlite3_free. The caller must have no database open. */
char *dataset_path(const Bench *bench, const Dataset *dataset, long rows);

bool dataset_exists(const Bench *bench, const char *name, long rows);

/* Closes a copy that a job has changed, and keeps it as the dataset `name`. */
void dataset_keep(const Bench *bench, Db db, const char *name, long rows);

/* Replaces the file `name` in the run's folder with a copy of `source`, and returns its path.
 * Release that with sqlite3_free. */
char *copy_database(const Bench *bench, const char *source, const char *name);

/* Opens a copy of the dataset that the job may change. */
Db dataset_open_copy(const Bench *bench, const Dataset *dataset, long rows);

#endif
