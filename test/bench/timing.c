/* Clocks, and the line that compares two series of timings. */
#include "test/bench/timing.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static double read_clock(clockid_t clock) {
  struct timespec now;
  if (clock_gettime(clock, &now) != 0) job_fail("cannot read the clock");
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double cpu_seconds(void) {
  return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

double wall_seconds(void) {
  return read_clock(CLOCK_MONOTONIC);
}

static int compare_numbers(const void *left, const void *right) {
  double difference = *(const double *)left - *(const double *)right;
  return (difference > 0) - (difference < 0);
}

static double median(const double *numbers, size_t count) {
  double sorted[MOST_ROUNDS];
  memcpy(sorted, numbers, count * sizeof *sorted);
  qsort(sorted, count, sizeof *sorted, compare_numbers);
  return (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
}

static char *duration_text(double seconds) {
  return seconds < 1e-3 ? text_format("%.2f us", seconds * 1e6)
                        : text_format("%.2f ms", seconds * 1e3);
}

void timings_report(const Bench *bench, const Timings *timings) {
  size_t rounds = (size_t)bench->rounds;
  double ratios[MOST_ROUNDS];
  for (size_t i = 0; i < rounds; i++)
    ratios[i] = timings->subject[i] / timings->baseline[i];
  double ratio = median(ratios, rounds);
  char *subject = duration_text(median(timings->subject, rounds));
  char *baseline = duration_text(median(timings->baseline, rounds));
  job_report(bench, "%12s%14s%8.2f", subject, baseline, ratio);
  sqlite3_free(subject);
  sqlite3_free(baseline);
}
