/* How the time to mark a schema, to suspend it and to sync it again grows with its tables. */
#include "test/bench/marking.h"

#include "test/bench/dataset.h"
#include "test/bench/timing.h"

#include <string.h>

const Marking markings[2] = {{"trash", "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')"},
                             {"soft", "SELECT tombstone_enable_all('{\"cascade\": true}')"}};

/* For ten times the tables. */

typedef enum { ENABLE, SUSPEND, SYNC } Call;
static const char *const call_names[] = {"enable", "suspend", "sync"};

typedef struct {
  const Marking *marking;
  Call call;
} Task;

/* A tree, in which table N is the parent of tables 4N to 4N + 3. */
static void create_tables(Db db, long count) {
  db_run(db, "BEGIN");
  for (long n = 1; n <= count; n++) {
    char *parent =
        n < 4 ? text_format("") : text_format(" REFERENCES t%ld ON DELETE CASCADE", n / 4);
    char *sql = text_format(
        "CREATE TABLE t%ld(id INTEGER PRIMARY KEY, parent_id INTEGER%z,\n"
        "  code TEXT UNIQUE, title TEXT, amount REAL, created_at TEXT);\n"
        "CREATE INDEX t%ld_parent ON t%ld(parent_id)",
        n, parent, n, n);
    db_run(db, sql);
    sqlite3_free(sql);
  }
  db_run(db, "COMMIT");
}

static double time_marking(const Bench *bench, const Marking *marking, const char *name,
                           long tables) {
  Db db = dataset_open_copy(bench, &(Dataset){.name = "empty", .marked = true}, 0);
  create_tables(db, tables);
  double start = cpu_seconds();
  db_run(db, marking->sql);
  double seconds = cpu_seconds() - start;
  if (db_integer(db, "SELECT count(*) FROM tombstone_tables") != tables)
    job_fail("some are unmarked");
  dataset_keep(bench, db, name, tables);
  return seconds;
}

static double time_task(const Bench *bench, const Task *task, long tables) {
  const char *name = task->marking->strategy;
  if (task->call == ENABLE) return time_marking(bench, task->marking, name, tables);
  if (!dataset_exists(bench, name, tables)) time_marking(bench, task->marking, name, tables);
  Db db = dataset_open_copy(bench, &(Dataset){.name = name, .marked = true}, tables);
  if (task->call == SYNC) db_run(db, "SELECT tombstone_suspend()");
  double start = cpu_seconds();
  db_run(db, task->call == SYNC ? "SELECT tombstone_sync()" : "SELECT tombstone_suspend()");
  double seconds = cpu_seconds() - start;
  db_close(db);
  return seconds;
}

static void measure_task(const Bench *bench, const void *task) {
  long few = bench->rows < 10000 ? 1 : bench->rows / 10000;
  Bench once = *bench;
  once.rounds = 1;
  Timings timings;
  timings.baseline[0] = time_task(bench, task, few);
  timings.subject[0] = time_task(bench, task, few * 10);
  timings_report(&once, &timings);
}

void bench_marking(Bench *bench) {
  /* It takes too long to run unasked, but for the small size at which only the answers count. */
  if (!strstr(bench->only, "marking") && !bench->answers_only) return;
  bench->heading = " ROWS / 1000       a tenth   ratio";
  for (size_t i = 0; i < COUNT_OF(call_names) * COUNT_OF(markings); i++) {
    const Task task = {&markings[i / COUNT_OF(call_names)], (Call)(i % COUNT_OF(call_names))};
    char *name =
        text_format("marking: %s, %s all tables", task.marking->strategy, call_names[task.call]);
    job_run(bench, name, measure_task, &task);
    sqlite3_free(name);
  }
}
