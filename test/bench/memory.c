/* Peak memory of operations on every row, and whether a purge lets another process write. */
#include "test/bench/blog.h"
#include "test/bench/timing.h"

#include <signal.h>
#include <sys/resource.h>

enum { VISIT_PAUSE_MILLISECONDS = 10 };

#define CASCADE "SELECT tombstone_delete('authors', 1)"

static const Dataset one_author = {
    .name = "one-author", .base = &blog_whole, .sql = "UPDATE posts SET author_id = 1"};
static const Dataset soft = {.name = "one-author-soft",
                             .base = &one_author,
                             .marked = true,
                             .sql =
                                 "SELECT tombstone_enable_all('{\"cascade\": true}');"
                                 "CREATE TABLE visits(first_comment)"};
static const Dataset trash = {.name = "one-author-trash",
                              .base = &one_author,
                              .marked = true,
                              .sql = "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')"};
static const Dataset soft_deleted = {
    .name = "one-author-soft-deleted", .base = &soft, .marked = true, .sql = CASCADE};
static const Dataset trash_deleted = {
    .name = "one-author-trash-deleted", .base = &trash, .marked = true, .sql = CASCADE};

static const Dataset trash_action = {.name = "one-author-trash-action",
                                     .base = &trash,
                                     .marked = true,
                                     .sql = "DELETE FROM comments WHERE id <= $ROWS / 10"};

typedef struct {
  const char *name;
  const Dataset *data;
  const char *sql;
  const char *done; /* A query that is true afterwards. */
} Operation;

static const char purge[] = "SELECT tombstone_purge(NULL, '{\"all\": true}')";
static const char all_deleted[] = "SELECT count(*) = $ROWS FROM comments_trash";
static const char all_live[] = "SELECT count(*) = $ROWS FROM comments_live";
static const char all_gone[] =
    "SELECT NOT EXISTS (SELECT 1 FROM comments_all) AND NOT EXISTS (SELECT 1 FROM posts_all)";

static void require_done(Db db, const char *done) {
  if (!db_integer(db, done)) job_fail("this is not true afterwards: %s", done);
  if (db_answer(db, "PRAGMA foreign_key_check").rows) job_fail("a foreign key is broken");
}

static double peak_resident_megabytes(void) {
  struct rusage usage;
  if (getrusage(RUSAGE_SELF, &usage) != 0) job_fail("cannot read the use of memory");
#ifdef __APPLE__
  return (double)usage.ru_maxrss / 1e6;
#else
  return (double)usage.ru_maxrss * 1024 / 1e6;
#endif
}

/* The extension allocates through SQLite, whose high-water mark therefore covers both. */
static void measure_memory(const Bench *bench, const void *argument) {
  const Operation *operation = argument;
  Db db = dataset_open_copy(bench, operation->data, bench->rows);
  double start = cpu_seconds();
  db_run(db, operation->sql);
  double seconds = cpu_seconds() - start;
  int cache = 0;
  int unused = 0;
  if (sqlite3_db_status(db.handle, SQLITE_DBSTATUS_CACHE_USED, &cache, &unused, 0) != SQLITE_OK) {
    job_fail("cannot read the size of the cache");
  }
  double beyond = (double)(sqlite3_memory_highwater(0) - cache) / 1e6;
  double resident = peak_resident_megabytes();
  require_done(db, operation->done);
  job_report(bench, "%9.1f MB%11.1f MB%6.1f s", beyond, resident, seconds);
  db_close(db);
}

static void purge_file(const Bench *bench, const void *path) {
  Db db = db_open(path, bench->extension, bench->rows);
  db_run(db, purge);
  db_close(db);
}

/* Commits again and again while there are posts, noting how far the purge has come. */
static void visit_file(const Bench *bench, const void *path) {
  Db db = db_open(path, NULL, bench->rows);
  double longest = 0;
  while (db_integer(db, "SELECT EXISTS (SELECT 1 FROM posts)")) {
    double start = wall_seconds();
    db_run(db, "INSERT INTO visits SELECT min(id) FROM comments");
    double wait = wall_seconds() - start;
    if (wait > longest) longest = wait;
    sqlite3_sleep(VISIT_PAUSE_MILLISECONDS);
  }
  sqlite3_int64 commits = db_integer(db, "SELECT count(*) FROM visits WHERE first_comment > 1");
  if (commits == 0 && !bench->answers_only) job_fail("no commit got in during the purge");
  job_report(bench, "%12lld%11.0f ms", commits, longest * 1e3);
  db_close(db);
}

static void measure_turns(const Bench *bench, const void *dataset) {
  char *source = dataset_path(bench, dataset, bench->rows);
  char *path = copy_database(bench, source, "copy");
  pid_t visitor = process_start(bench, visit_file, path);
  bool purged = process_succeeds(process_start(bench, purge_file, path));
  Db db = db_open(path, bench->extension, bench->rows);
  if (!purged || !db_integer(db, all_gone)) {
    if (kill(visitor, SIGTERM) != 0) job_fail("cannot stop the second process");
    job_fail("the purge did not finish");
  }
  if (!process_succeeds(visitor)) job_fail("the second process failed");
  require_done(db, all_gone);
  db_close(db);
  sqlite3_free(path);
  sqlite3_free(source);
}

void bench_memory(Bench *bench) {
  static const Operation operations[] = {
      {"memory: soft cascade of all rows", &soft, CASCADE, all_deleted},
      {"memory: soft undo of all rows", &soft_deleted, "SELECT tombstone_undo()", all_live},
      {"memory: soft purge of all rows", &soft_deleted, purge, all_gone},
      {"memory: trash cascade of all rows", &trash, CASCADE, all_deleted},
      {"memory: trash undo of all rows", &trash_deleted, "SELECT tombstone_undo()", all_live},
      {"memory: undo of an action on a tenth", &trash_action, "SELECT tombstone_undo_action()",
       all_live},
      {"memory: trash purge of all rows", &trash_deleted, purge, all_gone}};
  bench->heading = "beyond cache      resident     CPU";
  for (size_t i = 0; i < COUNT_OF(operations); i++)
    job_run(bench, operations[i].name, measure_memory, &operations[i]);

  bench->heading = "     commits  longest wait";
  job_run(bench, "turns: a second process writes during a purge", measure_turns, &soft_deleted);
}
