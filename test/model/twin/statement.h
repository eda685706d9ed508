/* Random writes. */
#ifndef TEST_MODEL_TWIN_STATEMENT_H
#define TEST_MODEL_TWIN_STATEMENT_H

#include "test/model/twin/schema.h"

/* Returns SQL for the caller to sqlite3_free. The tags of its new rows start with `number`. */
char *statement_random(Draw *draw, const Schema *schema, int number);
char *statement_delete(Draw *draw, const Schema *schema);

#endif
