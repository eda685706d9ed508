/* Clocks, and the line that compares two series of timings. */
#ifndef TEST_BENCH_TIMING_H
#define TEST_BENCH_TIMING_H

#include "test/bench/job.h"

/* Seconds for each round, of what is measured and of what it is measured against. */
typedef struct {
  double subject[MOST_ROUNDS];
  double baseline[MOST_ROUNDS];
} Timings;

double cpu_seconds(void);
double wall_seconds(void);

/* Reports both medians, and the median of the rounds' ratios. */
void timings_report(const Bench *bench, const Timings *timings);

#endif
