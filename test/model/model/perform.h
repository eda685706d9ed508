/* Runs an operation on the database under test. */
#ifndef TEST_MODEL_MODEL_PERFORM_H
#define TEST_MODEL_MODEL_PERFORM_H

#include "test/model/model/operation.h"
#include "test/model/model/product.h"
#include "test/model/model/sight.h"

/* `world` and `sight` are the state before it. */
Reply perform(Product *product, const World *world, const Sight *sight, const Operation *operation);

#endif
