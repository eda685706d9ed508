/* Reads the database under test. */
#ifndef TEST_MODEL_MODEL_OBSERVE_H
#define TEST_MODEL_MODEL_OBSERVE_H

#include "test/model/model/operation.h"
#include "test/model/model/product.h"
#include "test/model/model/sight.h"

/* Fails the round if a row shows twice or is damaged, or an enforced foreign key is broken. */
void observe(Product *product, const Schema *schema, const Sight *before, Sight *sight);

/* Sorts the operation's rows into the order in which a plain statement meets them. */
void observe_scan_order(Product *product, Operation *operation);

#endif
