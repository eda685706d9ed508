/* The two usual ways to mark a whole database. */
#ifndef TEST_BENCH_MARKING_H
#define TEST_BENCH_MARKING_H

#define MARKED_HEADING "      marked      unmarked   ratio"

typedef struct {
  const char *strategy;
  const char *sql;
} Marking;

extern const Marking markings[2];

#endif
