/* A benchmark is a list of jobs. Each runs in a process of its own, so that it starts with a clean
 * heap, can be cut short, and can simply exit when something is wrong. */
#ifndef TEST_BENCH_JOB_H
#define TEST_BENCH_JOB_H

#include "test/support/tally.h"
#include "test/support/text.h"

#include <sys/types.h>

enum { MOST_ROUNDS = 99 };

typedef struct {
  const char *extension;
  const char *folder;  /* Holds this run's data files. */
  const char *only;    /* Jobs whose names lack this text are left out. */
  const char *save_as; /* If given, write the main data to this file and run no job. */
  const char *samples; /* The folder with Chinook and Sakila, or NULL. */
  long rows;
  long rounds;
  bool answers_only;   /* Print no figures, and judge nothing that depends on timing. */
  bool profile;        /* After each write, show where its time goes. */
  const char *heading; /* Waits here until a job under it runs. */
  Tally tally;
} Bench;

typedef void JobWork(const Bench *bench, const void *argument);

/* Counts the job as passed if `work` returns. */
void job_run(Bench *bench, const char *name, JobWork *work, const void *argument);

/* Completes the job's line of output. */
void job_report(const Bench *bench, const char *format, ...) __attribute__((format(printf, 2, 3)));
_Noreturn void job_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Calls `work` in a child process. The caller must have no database open. */
pid_t process_start(const Bench *bench, JobWork *work, const void *argument);
bool process_succeeds(pid_t process);

/* The groups of jobs. */
void bench_plain_writes(Bench *bench);
void bench_footprint(Bench *bench);
void bench_marking(Bench *bench);
void bench_reads(Bench *bench);
void bench_writes(Bench *bench);
void bench_growth(Bench *bench);
void bench_schema(Bench *bench);
void bench_memory(Bench *bench);
void bench_storage(Bench *bench);

#endif
