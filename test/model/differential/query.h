/* Random SELECT statements whose answer SQL pins down. */
#ifndef TEST_MODEL_DIFFERENTIAL_QUERY_H
#define TEST_MODEL_DIFFERENTIAL_QUERY_H

#include "test/model/differential/answer.h"
#include "test/model/differential/schema.h"

/* The caller releases the query's SQL with sqlite3_free. */
Query query_random(Random *random, const Table tables[TABLE_COUNT]);

#endif
