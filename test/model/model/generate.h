/* Draws random operations that suit the present state. */
#ifndef TEST_MODEL_MODEL_GENERATE_H
#define TEST_MODEL_MODEL_GENERATE_H

#include "test/model/model/operation.h"
#include "test/model/model/sight.h"

/* A call of the verb's function, with no rows and no options. */
Operation operation_new(Verb verb);

/* Returns false if this draw found nothing for the verb to work on. */
bool generate(Random *random, const World *world, const Sight *sight, Verb verb,
              Operation *operation);

/* The part of `generate` for inserts and updates. */
bool generate_write(Random *random, const World *world, Operation *operation);

/* A row of the table (of any, for NONE) in one of the states, a bit for each. NONE if none is. */
int generate_row(Random *random, const World *world, int table, unsigned states);

enum {
  ANY_LIVE = 1U << ROW_LIVE,
  ANY_DELETED = 1U << ROW_STAMPED | 1U << ROW_TRASHED,
  ANY_PRESENT = ANY_LIVE | ANY_DELETED
};

#endif
