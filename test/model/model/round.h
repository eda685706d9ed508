/* One round: a seed, its schema, and a few hundred operations. */
#ifndef TEST_MODEL_MODEL_ROUND_H
#define TEST_MODEL_MODEL_ROUND_H

#include "test/model/model/trial.h"

/* Returns whether it passed. */
bool round_run(const char *extension, uint64_t seed, Statistics *statistics);

#endif
