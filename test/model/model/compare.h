/* Compares the database with the model, and with itself. A difference fails the round. */
#ifndef TEST_MODEL_MODEL_COMPARE_H
#define TEST_MODEL_MODEL_COMPARE_H

#include "test/model/model/product.h"
#include "test/model/model/rules.h"

/* Adds a comment to the script for each row that changed, to make a failure easier to follow. */
void compare_note_changes(Product *product, const Schema *schema, const Sight *before,
                          const Sight *after);

void compare_rows(Product *product, const World *world, const Sight *sight);

void compare_actions(Product *product, const World *world);

/* An operation that the database and the model both accepted. */
typedef struct {
  const Operation *operation;
  const Prediction *prediction;
  const World *world; /* The model after it, also on a dry run. */
  const Sight *before;
  const Sight *after;
} Outcome;

void compare_receipt(Product *product, const Outcome *outcome, const char *receipt);

/* Invariants (a) and (b): all is as it was, but for destroyed rows and the references to them. */
void compare_with_earlier(Product *product, const World *world, const Sight *earlier,
                          const Sight *sight, const char *invariant);

/* Invariant (c): the `cascade` parent of every live row is live. */
void compare_parents(Product *product, const World *world, const Sight *sight);

#endif
