/* What marking adds to a schema, and what that costs a program that only opens the file and reads.
 */
#include "test/bench/blog.h"
#include "test/bench/marking.h"
#include "test/bench/timing.h"

#include <stdio.h>
#include <unistd.h>

enum { OPENS_IN_A_ROUND = 20, BLOG_ROWS = 1000 };

typedef struct {
  const char *name;
  const char *query; /* Its answer is not 0. */
  bool is_public;    /* It comes from NAME.sql.gz in the folder of samples. */
} Sample;

typedef struct {
  const Sample *sample;
  const Marking *marking;
} Subject;

static const Sample samples[] = {{"blog", "SELECT post_id FROM comments WHERE id = 7", false},
                                 {"chinook", "SELECT AlbumId FROM Track WHERE TrackId = 7", true},
                                 {"sakila", "SELECT length FROM film WHERE film_id = 7", true}};

static void unpack(const Bench *bench, const void *name) {
  char *source = text_format("%s/%s.sql.gz", bench->samples, name);
  char *target = text_format("%s/sample.sql", bench->folder);
  if (!freopen(source, "rb", stdin) || !freopen(target, "wb", stdout))
    job_fail("cannot read %s", source);
  execlp("gzip", "gzip", "-dc", (char *)NULL);
  job_fail("cannot run gzip");
}

static char *read_sample(const Bench *bench, const char *name) {
  if (!process_succeeds(process_start(bench, unpack, name))) job_fail("cannot unpack %s", name);
  char *path = text_format("%s/sample.sql", bench->folder);
  FILE *file = fopen(path, "rb");
  if (!file) job_fail("cannot open %s", path);
  sqlite3_str *sql = sqlite3_str_new(NULL);
  char block[BUFSIZ];
  for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
    sqlite3_str_append(sql, block, (int)size);
  if (ferror(file) || fclose(file) != 0) job_fail("cannot read %s", path);
  sqlite3_free(path);
  return text_finish(sql);
}

/* With SQLite's default journal, since setting up a WAL would be most of an unmarked opening. */
static char *sample_path(const Bench *bench, const Sample *sample, const Marking *marking) {
  bool must_read = sample->is_public && !dataset_exists(bench, sample->name, BLOG_ROWS);
  char *script = must_read ? read_sample(bench, sample->name) : NULL;
  const Dataset loaded = {.name = sample->name, .sql = script};
  char *name =
      text_format("%s-footprint-%s", sample->name, marking ? marking->strategy : "unmarked");
  char *sql = text_format("PRAGMA journal_mode = DELETE; %s", marking ? marking->sql : "");
  const Dataset dataset = {.name = name,
                           .base = sample->is_public ? &loaded : &blog_whole,
                           .marked = marking != NULL,
                           .sql = sql};
  char *path = dataset_path(bench, &dataset, BLOG_ROWS);
  sqlite3_free(sql);
  sqlite3_free(name);
  sqlite3_free(script);
  return path;
}

static double time_open(const char *path, const char *query) {
  double start = 0;
  /* The first does not count: it pays for tidying the heap that the other side left. */
  for (int i = 0; i <= OPENS_IN_A_ROUND; i++) {
    if (i == 1) start = cpu_seconds();
    Db db = db_open(path, NULL, 0);
    if (!db_integer(db, query)) job_fail("no answer to %s", query);
    db_close(db);
  }
  return (cpu_seconds() - start) / OPENS_IN_A_ROUND;
}

static void measure_open(const Bench *bench, const void *argument) {
  const Subject *subject = argument;
  char *marked = sample_path(bench, subject->sample, subject->marking);
  char *unmarked = sample_path(bench, subject->sample, NULL);
  Timings timings;
  for (long round = 0; round < bench->rounds; round++) {
    timings.subject[round] = time_open(marked, subject->sample->query);
    timings.baseline[round] = time_open(unmarked, subject->sample->query);
  }
  timings_report(bench, &timings);
  sqlite3_free(unmarked);
  sqlite3_free(marked);
}

typedef struct {
  sqlite3_int64 tables;
  sqlite3_int64 bytes;
  sqlite3_int64 names; /* Those that the shell's `.tables` shows. */
} Size;

static Size schema_size(const Bench *bench, const Sample *sample, const Marking *marking) {
#define COUNT_NAMES "SELECT count(*) FROM sqlite_schema WHERE name NOT LIKE 'sqlite_%' AND "
  char *path = sample_path(bench, sample, marking);
  Db db = db_open(path, NULL, 0);
  Size size = {db_integer(db, COUNT_NAMES "type = 'table'"),
               db_integer(db, "SELECT sum(length(CAST(sql AS BLOB))) FROM sqlite_schema"),
               db_integer(db, COUNT_NAMES "type IN ('table', 'view')")};
  db_close(db);
  sqlite3_free(path);
  return size;
}

static void measure_schema(const Bench *bench, const void *argument) {
  const Subject *subject = argument;
  Size before = schema_size(bench, subject->sample, NULL);
  Size after = schema_size(bench, subject->sample, subject->marking);
  if (after.bytes <= before.bytes) job_fail("marking stored nothing");
  job_report(bench, "%12lld%15lld%17lld", before.tables,
             (after.bytes - before.bytes) / before.tables, after.names - before.names);
}

static void run_on_samples(Bench *bench, const char *what, JobWork *work) {
  for (size_t i = 0; i < COUNT_OF(samples); i++) {
    if (samples[i].is_public && !bench->samples) continue;
    for (size_t j = 0; j < COUNT_OF(markings); j++) {
      char *name = text_format("plain: %s, %s, %s", what, samples[i].name, markings[j].strategy);
      job_run(bench, name, work, &(Subject){&samples[i], &markings[j]});
      sqlite3_free(name);
    }
  }
}

void bench_footprint(Bench *bench) {
  bench->heading = MARKED_HEADING;
  run_on_samples(bench, "open and one query", measure_open);
  bench->heading = "      tables  bytes a table  more in .tables";
  run_on_samples(bench, "stored SQL added", measure_schema);
}
