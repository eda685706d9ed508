/* What a wide schema and a long history cost: for one delete, for opening, and in stored SQL. */
#include "test/bench/blog.h"
#include "test/bench/race.h"
#include "test/bench/timing.h"

enum { OPENS_IN_A_ROUND = 5 };

#define MARK_ALL "SELECT tombstone_enable_all('{\"cascade\": true}')"

/* The further tables are related to the blog's, but deleting a post does not reach them. */
static const Dataset wide_unmarked = {
    .name = "wide",
    .base = &blog_whole,
    .each =
        "CREATE TABLE extra$N(id INTEGER PRIMARY KEY,\n"
        "  author_id INTEGER REFERENCES authors ON DELETE CASCADE, code TEXT UNIQUE,\n"
        "  title TEXT, amount REAL, created_at TEXT, deleted_at TEXT);\n"
        "CREATE INDEX extra$N_author ON extra$N(author_id)",
    .count = 97};
static const Dataset wide = {
    .name = "wide-marked", .base = &wide_unmarked, .marked = true, .sql = MARK_ALL};
static const Dataset narrow = {
    .name = "narrow-marked", .base = &blog_whole, .marked = true, .sql = MARK_ALL};

#define TRASH_ALL "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')"

static const Dataset wide_trash = {
    .name = "wide-trash", .base = &wide_unmarked, .marked = true, .sql = TRASH_ALL};
static const Dataset narrow_trash = {
    .name = "narrow-trash", .base = &blog_whole, .marked = true, .sql = TRASH_ALL};

/* Each such statement searches the schema for a new column or foreign key. */
static void race_plain_delete(Bench *bench) {
  long rows = bench->rows / 5;
  const Side usual = {.data = &narrow_trash,
                      .timed = "DELETE FROM posts WHERE id = ?1",
                      .outcome = "SELECT id FROM posts_trash; SELECT id FROM comments_trash",
                      .rows = rows};
  Race race = {.name = "schema: 100 tables, a plain DELETE under trash",
               .subject = usual,
               .baseline = usual,
               .runs = rows / 200,
               .keys = rows / 10};
  race.subject.data = &wide_trash;
  race_run(bench, &race);
}

static void race_one_delete(Bench *bench, const char *way, const char *sql) {
  long rows = bench->rows / 5;
  const Side usual = {.data = &narrow,
                      .timed = sql,
                      .outcome =
                          "SELECT id FROM posts_trash;"
                          "SELECT id FROM comments_trash WHERE id % 2",
                      .rows = rows};
  Race race = {.subject = usual, .baseline = usual, .runs = rows / 200, .keys = rows / 10};

  char *name = text_format("schema: 100 tables, %s", way);
  race.name = name;
  race.subject.data = &wide;
  race_run(bench, &race);
  sqlite3_free(name);

  /* Each row that plain SQL stamps is a deletion of its own. */
  name = text_format("schema: ROWS / 10 deletions, %s", way);
  race.name = name;
  race.subject.data = &narrow;
  race.subject.before = "UPDATE comments SET deleted_at = " SQL_NOW " WHERE id % 2 = 0";
  race_run(bench, &race);
  sqlite3_free(name);
}

static double time_open(const char *path, const char *extension, const char *query) {
  double seconds = 0;
  /* The first does not count: it pays for tidying the heap that the other side left. */
  for (int i = 0; i <= OPENS_IN_A_ROUND; i++) {
    double start = cpu_seconds();
    Db db = db_open(path, extension, 0);
    sqlite3_int64 post = db_integer(db, query);
    if (i > 0) seconds += cpu_seconds() - start;
    if (post != 7) job_fail("comment 7 is on post 7, not %lld", post);
    db_close(db);
  }
  return seconds / OPENS_IN_A_ROUND;
}

static void measure_open(const Bench *bench, const void *extension) {
  const char *by_hand = "SELECT post_id FROM comments WHERE id = 7 AND deleted_at IS NULL";
  const char *ours = extension ? "SELECT post_id FROM comments_live WHERE id = 7" : by_hand;
  char *marked = dataset_path(bench, &wide, bench->rows / 5);
  char *unmarked = dataset_path(bench, &wide_unmarked, bench->rows / 5);
  Timings timings;
  for (long round = 0; round < bench->rounds; round++) {
    timings.subject[round] = time_open(marked, extension, ours);
    timings.baseline[round] = time_open(unmarked, NULL, by_hand);
  }
  timings_report(bench, &timings);
  sqlite3_free(unmarked);
  sqlite3_free(marked);
}

static void measure_triggers(const Bench *bench, const void *dataset) {
  Db db = dataset_open_copy(bench, dataset, bench->rows / 5);
  sqlite3_int64 count = db_integer(db, "SELECT count(*) FROM sqlite_schema WHERE type = 'trigger'");
  if (count == 0) job_fail("there are no triggers");
  job_report(bench, "%12lld%14lld%16lld", count,
             db_integer(db, "SELECT sum(length(sql)) FROM sqlite_schema WHERE type = 'trigger'"),
             db_integer(db, "SELECT sum(length(sql)) FROM sqlite_schema"));
  db_close(db);
}

void bench_schema(Bench *bench) {
  bench->heading = "  one delete  3 new tables   ratio";
  race_one_delete(bench, "tombstone_delete", "SELECT tombstone_delete('posts', ?1)");
  race_one_delete(bench, "DELETE FROM _live", "DELETE FROM posts_live WHERE id = ?1");
  race_one_delete(bench, "a direct stamp",
                  "UPDATE posts SET deleted_at = " SQL_NOW " WHERE id = ?1");
  race_plain_delete(bench);

  bench->heading = "      marked      unmarked   ratio";
  job_run(bench, "open: 100 tables, load and first query", measure_open, bench->extension);
  job_run(bench, "open: 100 tables, first query without loading", measure_open, NULL);

  bench->heading = "    triggers   their bytes  schema's bytes";
  job_run(bench, "triggers: 3 tables", measure_triggers, &narrow);
  job_run(bench, "triggers: 100 tables", measure_triggers, &wide);
}
