/* The application's own triggers: those that stamp, count, feed FTS5, check keys, make a child, or
 * cascade. */
#ifndef TEST_MODEL_EXACT_TRIGGERS_H
#define TEST_MODEL_EXACT_TRIGGERS_H

#include "test/model/exact/schema.h"

/* Adds an item for each job, with all the triggers that it takes, to one of the two lists. */
void triggers_random(const Schema *schema, Random *random, TextList *before_marking,
                     TextList *after_marking);

#endif
