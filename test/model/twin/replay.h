/* Runs a scenario on a marked database and on its twin, up to the first difference. */
#ifndef TEST_MODEL_TWIN_REPLAY_H
#define TEST_MODEL_TWIN_REPLAY_H

#include "test/model/twin/difference.h"
#include "test/model/twin/scenario.h"

typedef struct {
  long writes;
  long errors;
  long lost_rows;
  long excused;
  long undone; /* Actions. */
} Progress;

/* Adds to `progress`. Release the result with difference_clear. */
Difference replay(const Scenario *scenario, const Options *options, Progress *progress);

#endif
