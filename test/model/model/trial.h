/* The database and the model side by side, one operation at a time. */
#ifndef TEST_MODEL_MODEL_TRIAL_H
#define TEST_MODEL_MODEL_TRIAL_H

#include "test/model/model/operation.h"
#include "test/model/model/product.h"
#include "test/model/model/sight.h"

typedef struct {
  long accepted[VERB_COUNT][ROUTE_COUNT];
  long refused[VERB_COUNT][ROUTE_COUNT];
  long excused; /* Refusals that the model allows but does not demand. */
  long waiting_rows;
  long skipped_rows;
  long renumbered_rows;
  long freed_keys;
  long newest_undone;  /* Checks of invariant (a). */
  long actions_undone; /* The same for a whole action. */
  long all_undone;     /* Checks of invariant (b). */
} Statistics;

typedef struct {
  Product product;
  Random random;
  Schema schema;
  World world;
  Sight sight;
  Statistics *statistics;
} Trial;

/* Runs the operation on both, compares all there is to compare, and says if it was accepted. */
bool trial_step(Trial *trial, Operation *operation);

/* Whether the model expects the operation to destroy a row. */
bool trial_would_destroy(const Trial *trial, const Operation *operation);

#endif
