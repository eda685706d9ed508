/* Builds a schema in the database under test. */
#ifndef TEST_MODEL_MODEL_CREATE_H
#define TEST_MODEL_MODEL_CREATE_H

#include "test/model/model/product.h"
#include "test/model/model/schema.h"

void create_schema(Product *product, const Schema *schema, Random *random);

#endif
