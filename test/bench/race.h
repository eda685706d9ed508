/* Timing two ways of doing one job, in turn, and checking that they agree. */
#ifndef TEST_BENCH_RACE_H
#define TEST_BENCH_RACE_H

#include "test/bench/dataset.h"

#define HAND_WRITTEN_HEADING "   tombstone  hand-written   ratio"

typedef struct {
  const Dataset *data;
  const char *timed;
  const char *before;  /* Optional, and not timed. */
  const char *setting; /* The same, but it runs in each connection that is timed. */
  /* For a write: queries for what it leaves behind. Each round then starts from a fresh copy.
   * A read has none, and is judged by its own rows. */
  const char *outcome;
  long rows;           /* The size of the data, if not the benchmark's. */
  bool repeats_before; /* `before` runs as `timed` will: as often, and with the same keys. */
} Side;

typedef struct {
  const char *name;
  Side subject;
  Side baseline;
  long runs; /* How often a round repeats the SQL, if more than once. Times are for one run. */
  long keys; /* For each run, ?1 is another id up to this one that ends in 1. */
} Race;

void race_run(Bench *bench, const Race *race);

#endif
