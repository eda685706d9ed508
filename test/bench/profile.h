/* Where the time of one run goes, by SQL statement, those inside triggers included. */
#ifndef TEST_BENCH_PROFILE_H
#define TEST_BENCH_PROFILE_H

#include "test/support/text.h"

typedef struct {
  char *label;
  double seconds;
} ProfileLine;

/* Starts as {0}. */
typedef struct {
  ProfileLine *lines;
  size_t count, current;
  double since;
} Profile;

void profile_start(Profile *profile, sqlite3 *db);

/* Prints the statements that took a hundredth of the time or more, and frees the profile. */
void profile_finish(Profile *profile, sqlite3 *db);

#endif
