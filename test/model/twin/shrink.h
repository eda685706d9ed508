/* Makes a failing scenario short. */
#ifndef TEST_MODEL_TWIN_SHRINK_H
#define TEST_MODEL_TWIN_SHRINK_H

#include "test/model/twin/difference.h"
#include "test/model/twin/scenario.h"

/* Takes out each statement without which the same kind of difference shows, and updates that. */
void shrink(Scenario *scenario, const Options *options, Difference *difference);

#endif
