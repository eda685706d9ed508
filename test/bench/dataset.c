/* Building and copying data files. */
#include "test/bench/dataset.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
  const Dataset *dataset;
  long rows;
  const char *path;
} Order;

static void copy_file(const char *source, const char *target) {
  static char block[1 << 20];
  FILE *from = fopen(source, "rb");
  FILE *to = fopen(target, "wb");
  if (!from || !to) job_fail("cannot copy %s to %s", source, target);
  for (size_t size; (size = fread(block, 1, sizeof block, from)) > 0;) {
    if (fwrite(block, 1, size, to) != size) job_fail("cannot write %s", target);
  }
  if (ferror(from) || fclose(from) != 0 || fclose(to) != 0) job_fail("cannot copy %s", source);
}

/* Also clears away the WAL of a job that failed, which would be replayed into the new file. */
static char *vacant_path(const Bench *bench, const char *name) {
  static const char *const suffixes[] = {"", "-wal", "-shm"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    char *path = text_format("%s/%s%s", bench->folder, name, suffixes[i]);
    if (unlink(path) != 0 && errno != ENOENT) job_fail("cannot remove %s", path);
    sqlite3_free(path);
  }
  return text_format("%s/%s", bench->folder, name);
}

char *copy_database(const Bench *bench, const char *source, const char *name) {
  char *path = vacant_path(bench, name);
  copy_file(source, path);
  return path;
}

static void build(const Bench *bench, const void *argument) {
  const Order *order = argument;
  const Dataset *dataset = order->dataset;
  char *base = dataset->base ? dataset_path(bench, dataset->base, order->rows) : NULL;
  char *draft = base ? copy_database(bench, base, "draft") : vacant_path(bench, "draft");
  Db db = db_open(draft, dataset->marked ? bench->extension : NULL, order->rows);
  db_run(db, "PRAGMA journal_mode = WAL; PRAGMA cache_size = -262144");
  if (dataset->sql) db_run(db, dataset->sql);
  for (long n = 1; n <= dataset->count; n++) {
    char *sql = fill_in(dataset->each, "$N", n);
    db_run(db, sql);
    sqlite3_free(sql);
  }
  db_close(db);
  if (rename(draft, order->path) != 0) job_fail("cannot create %s", order->path);
  sqlite3_free(draft);
  sqlite3_free(base);
}

static char *path_of(const Bench *bench, const char *name, long rows) {
  return text_format("%s/%s-%ld", bench->folder, name, rows);
}

bool dataset_exists(const Bench *bench, const char *name, long rows) {
  char *path = path_of(bench, name, rows);
  bool exists = access(path, F_OK) == 0;
  sqlite3_free(path);
  return exists;
}

void dataset_keep(const Bench *bench, Db db, const char *name, long rows) {
  char *copy = text_format("%s", sqlite3_db_filename(db.handle, "main"));
  char *path = path_of(bench, name, rows);
  db_close(db);
  if (rename(copy, path) != 0) job_fail("cannot create %s", path);
  sqlite3_free(path);
  sqlite3_free(copy);
}

char *dataset_path(const Bench *bench, const Dataset *dataset, long rows) {
  char *path = path_of(bench, dataset->name, rows);
  if (access(path, F_OK) == 0) return path;
  /* In another process, so that it does not count towards the job's peak memory. */
  if (!process_succeeds(process_start(bench, build, &(Order){dataset, rows, path}))) {
    job_fail("cannot build the data \"%s\"", dataset->name);
  }
  return path;
}

Db dataset_open_copy(const Bench *bench, const Dataset *dataset, long rows) {
  char *source = dataset_path(bench, dataset, rows);
  char *path = copy_database(bench, source, "copy");
  Db db = db_open(path, dataset->marked ? bench->extension : NULL, rows);
  sqlite3_free(path);
  sqlite3_free(source);
  return db;
}
