/* Timing two ways of doing one job. */
#include "test/bench/race.h"

#include "test/bench/profile.h"
#include "test/bench/timing.h"

typedef struct {
  const Bench *bench;
  const Race *race;
  const Side *side;
  long rows;
  char *start; /* The file as each round finds it. */
  Db db;
  Script script;
  Answer answer;
} Lane;

static Db open_file(const Lane *lane, const char *path) {
  Db db = db_open(path, lane->side->data->marked ? lane->bench->extension : NULL, lane->rows);
  /* With a small cache, both sides would mostly measure the reading of pages. */
  db_run(db, "PRAGMA cache_size = -262144");
  return db;
}

/* Returns the CPU time of one run. */
static double run_round(const Lane *lane, Answer *answer) {
  const sqlite3_int64 prime_stride = 7919;
  long runs = lane->race->runs > 1 ? lane->race->runs : 1;
  long tens = lane->race->keys > 10 ? lane->race->keys / 10 : 1;
  double start = cpu_seconds();
  for (long i = 0; i < runs; i++)
    script_run(lane->script, i * prime_stride % tens * 10 + 1, answer);
  return (cpu_seconds() - start) / (double)runs;
}

static Lane prepare_lane(const Bench *bench, const Race *race, const Side *side, const char *name) {
  Lane lane = {.bench = bench, .race = race, .side = side};
  lane.rows = side->rows ? side->rows : bench->rows;
  lane.start = dataset_path(bench, side->data, lane.rows);
  if (!side->before) return lane;
  char *copy = copy_database(bench, lane.start, name);
  sqlite3_free(lane.start);
  lane.start = copy;
  Db db = open_file(&lane, copy);
  if (side->repeats_before) {
    lane.script = script_prepare(db, side->before);
    run_round(&lane, NULL);
    script_free(lane.script);
  } else {
    db_run(db, side->before);
  }
  db_close(db);
  return lane;
}

static void open_lane(Lane *lane, const char *path) {
  lane->db = open_file(lane, path);
  if (lane->side->setting) db_run(lane->db, lane->side->setting);
  lane->script = script_prepare(lane->db, lane->side->timed);
}

static void close_lane(Lane *lane) {
  script_free(lane->script);
  db_close(lane->db);
}

static double time_read(Lane *lane, long round) {
  if (round == 0) {
    open_lane(lane, lane->start);
    run_round(lane, &lane->answer);
  }
  double seconds = run_round(lane, NULL);
  if (round == lane->bench->rounds - 1) close_lane(lane);
  return seconds;
}

static void judge_write(Lane *lane) {
  lane->answer = db_answer(lane->db, lane->side->outcome);
  Db untouched = open_file(lane, lane->start);
  if (db_answer(untouched, lane->side->outcome).hash == lane->answer.hash) {
    job_fail("this changed nothing: %s", lane->side->timed);
  }
  db_close(untouched);
}

/* The extension prepares its own statements on first use. In a bulk job that hardly shows. */
static void warm_up(const Lane *lane) {
  db_run(lane->db, "BEGIN");
  script_run(lane->script, 1, NULL);
  db_run(lane->db, "ROLLBACK");
}

static double time_write(Lane *lane, long round) {
  char *copy = copy_database(lane->bench, lane->start, "copy");
  open_lane(lane, copy);
  if (lane->race->runs > 1) warm_up(lane);
  double seconds = run_round(lane, NULL);
  if (round == 0) judge_write(lane);
  close_lane(lane);
  sqlite3_free(copy);
  return seconds;
}

static void profile_write(Lane *lane) {
  char *copy = copy_database(lane->bench, lane->start, "copy");
  open_lane(lane, copy);
  warm_up(lane);
  Profile profile = {0};
  profile_start(&profile, lane->db.handle);
  run_round(lane, NULL);
  profile_finish(&profile, lane->db.handle);
  close_lane(lane);
  sqlite3_free(copy);
}

static void run_race(const Bench *bench, const void *argument) {
  const Race *race = argument;
  Lane subject = prepare_lane(bench, race, &race->subject, "subject");
  Lane baseline = prepare_lane(bench, race, &race->baseline, "baseline");
  double (*time_round)(Lane *, long) = race->subject.outcome ? time_write : time_read;
  Timings timings;
  for (long round = 0; round < bench->rounds; round++) {
    /* Going first or second must favour neither. */
    if (round % 2) timings.baseline[round] = time_round(&baseline, round);
    timings.subject[round] = time_round(&subject, round);
    if (round % 2 == 0) timings.baseline[round] = time_round(&baseline, round);
  }
  if (subject.answer.hash != baseline.answer.hash || subject.answer.rows != baseline.answer.rows) {
    job_fail("the answers differ: %ld rows against %ld", subject.answer.rows, baseline.answer.rows);
  }
  if (subject.answer.rows == 0) job_fail("both answers are empty");
  timings_report(bench, &timings);
  if (bench->profile && race->subject.outcome) profile_write(&subject);
  sqlite3_free(subject.start);
  sqlite3_free(baseline.start);
}

void race_run(Bench *bench, const Race *race) {
  job_run(bench, race->name, run_race, race);
}
