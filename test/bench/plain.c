/* What an unchanged application pays for its writes: the connection has not loaded the extension,
 * and the same statement on unmarked tables is the baseline. That of a stamp is the DELETE. */
#include "test/bench/blog.h"
#include "test/bench/marking.h"
#include "test/bench/timing.h"

#include <unistd.h>

typedef struct {
  const char *name;
  const char *sql;   /* $N counts the runs from 1. */
  const char *stamp; /* What `soft` runs instead, if anything. */
  bool is_bulk;      /* It runs once. */
  long comments;     /* How many live comments each run adds. For a bulk job, see expected_gain. */
  const Dataset *data;
} Write;

typedef struct {
  const Write *write;
  const Marking *marking;
} Contest;

typedef struct {
  const Write *write;
  const char *sql;
  const char *path;
  int pipe;
} Run;

#define STAMP " SET deleted_at = " SQL_NOW

static const Dataset blog_unique = {.name = "blog-unique",
                                    .base = &blog_whole,
                                    .sql = "CREATE UNIQUE INDEX posts_slug ON posts(slug)"};

static const Write writes[] = {
    {"INSERT of one row",
     "INSERT INTO comments(post_id, name, body, score, created_at)\n"
     "VALUES ($N, 'Reader', 'A second thought.', 1, '2024-01-01 00:00:00')",
     NULL, false, 1, &blog_whole},
    {"INSERT with a unique index",
     "INSERT INTO posts(author_id, title, slug, views, created_at)\n"
     "VALUES (1, 'New', 'new-' || $N, 0, '2024-01-01 00:00:00')",
     NULL, false, 0, &blog_unique},
    {"UPDATE of an ordinary column", "UPDATE posts SET views = 1 WHERE id = $N", NULL, false, 0,
     &blog_unique},
    {"UPDATE of a unique column", "UPDATE posts SET slug = 'new-' || id WHERE id = $N", NULL, false,
     0, &blog_unique},
    {"delete one leaf row", "DELETE FROM comments WHERE id = $N",
     "UPDATE comments" STAMP " WHERE id = $N", false, -1, &blog_whole},
    {"delete a row with ten children", "DELETE FROM posts WHERE id = $N",
     "UPDATE posts" STAMP " WHERE id = $N", false, -10, &blog_whole},
    {"delete ROWS / 10 rows at once", "DELETE FROM comments WHERE id <= $ROWS / 2",
     "UPDATE comments" STAMP " WHERE id <= $ROWS / 2", true, 0, &blog_whole}};

static long data_rows(const Bench *bench) {
  return bench->rows / 5;
}

static long run_count(const Bench *bench, const Write *write) {
  return write->is_bulk ? 1 : bench->rows / 2000 + 2;
}

static long expected_gain(const Bench *bench, const Write *write) {
  return write->is_bulk ? -data_rows(bench) / 2 : write->comments * run_count(bench, write);
}

/* Each statement is compiled afresh, as most ORMs do. They share a transaction, since a commit for
 * each would add the same to both sides, and so flatter the ratio. */
static void time_run(const Bench *bench, const void *argument) {
  const Run *run = argument;
  const char *count_live = "SELECT count(*) FROM comments WHERE deleted_at IS NULL";
  long runs = run_count(bench, run->write);
  Db db = db_open(run->path, NULL, data_rows(bench));
  db_run(db, "BEGIN; SELECT 1 FROM comments LIMIT 1");
  double start = cpu_seconds();
  for (long n = 1; n <= runs; n++) {
    char *sql = fill_in(run->sql, "$N", n);
    db_run(db, sql);
    if (!sqlite3_changes(db.handle)) job_fail("no row changed: %s", sql);
    sqlite3_free(sql);
  }
  db_run(db, "COMMIT");
  double seconds = (cpu_seconds() - start) / (double)runs;
  sqlite3_int64 gain = db_integer(db, count_live) - data_rows(bench);
  if (gain != expected_gain(bench, run->write))
    job_fail("%lld more comments after %s", gain, run->sql);
  db_close(db);
  if (write(run->pipe, &seconds, sizeof seconds) != sizeof seconds) job_fail("cannot send a time");
}

/* A used heap can make a bulk statement several times faster than a new process finds it. */
static double time_in_new_process(const Bench *bench, const Dataset *data, Run run) {
  char *source = dataset_path(bench, data, data_rows(bench));
  char *copy = copy_database(bench, source, "copy");
  int ends[2];
  if (pipe(ends) != 0) job_fail("cannot make a pipe");
  run.path = copy;
  run.pipe = ends[1];
  double seconds = 0;
  if (!process_succeeds(process_start(bench, time_run, &run)) ||
      read(ends[0], &seconds, sizeof seconds) != sizeof seconds) {
    job_fail("there is no time for %s", run.sql);
  }
  if (close(ends[0]) != 0 || close(ends[1]) != 0) job_fail("cannot close a pipe");
  sqlite3_free(copy);
  sqlite3_free(source);
  return seconds;
}

static void measure_write(const Bench *bench, const void *argument) {
  const Contest *contest = argument;
  const Write *write = contest->write;
  char *name = text_format("%s-all-%s", write->data->name, contest->marking->strategy);
  const Dataset marked = {
      .name = name, .base = write->data, .marked = true, .sql = contest->marking->sql};
  bool stamps = write->stamp && text_equal(contest->marking->strategy, "soft");
  const Run subject = {.write = write, .sql = stamps ? write->stamp : write->sql};
  const Run baseline = {.write = write, .sql = write->sql};
  Timings timings;
  for (long round = 0; round < bench->rounds; round++) {
    timings.subject[round] = time_in_new_process(bench, &marked, subject);
    timings.baseline[round] = time_in_new_process(bench, write->data, baseline);
  }
  timings_report(bench, &timings);
  sqlite3_free(name);
}

void bench_plain_writes(Bench *bench) {
  bench->heading = MARKED_HEADING;
  for (size_t i = 0; i < COUNT_OF(writes); i++) {
    for (size_t j = 0; j < COUNT_OF(markings); j++) {
      char *name = text_format("plain: %s, %s", writes[i].name, markings[j].strategy);
      job_run(bench, name, measure_write, &(Contest){&writes[i], &markings[j]});
      sqlite3_free(name);
    }
  }
}
