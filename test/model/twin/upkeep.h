/* The application's triggers that keep something up: a stamp, a counter, an FTS5 index or a key. */
#ifndef TEST_MODEL_TWIN_UPKEEP_H
#define TEST_MODEL_TWIN_UPKEEP_H

#include "test/model/twin/schema.h"

/* Returns the statements that create one such job, for the caller to sqlite3_free, or NULL. */
char *upkeep_random(Draw *draw, const Schema *schema, int number);

#endif
