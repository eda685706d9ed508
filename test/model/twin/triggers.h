/* The application's own triggers. */
#ifndef TEST_MODEL_TWIN_TRIGGERS_H
#define TEST_MODEL_TWIN_TRIGGERS_H

#include "test/model/twin/schema.h"

/* Returns a CREATE TRIGGER for the caller to sqlite3_free, or NULL. It may write to `audit`. */
char *trigger_random(Draw *draw, const Schema *schema, int number);

#endif
