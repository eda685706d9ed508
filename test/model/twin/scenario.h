/* All the SQL of one round. It is drawn before any of it runs, so any part of it can run again. */
#ifndef TEST_MODEL_TWIN_SCENARIO_H
#define TEST_MODEL_TWIN_SCENARIO_H

#include "test/model/twin/schema.h"

#define CREATE_AUDIT "CREATE TABLE audit(seen)"
#define MARK_TABLES                                                                                \
  "SELECT tombstone_enable_all('{\"strategy\": \"trash\", \"except\": [\"audit\"]}')"
#define ENFORCE_KEYS "PRAGMA foreign_keys = ON"

typedef struct {
  Schema schema;
  TextList before_marking;
  TextList after_marking; /* Triggers. SQLite fires them in an order that depends on their age. */
  TextList steps;         /* These run in a new connection. */
  bool loads_extension;
  bool may_nest; /* A delete can lead to another on the same table. */
  bool may_stop; /* A trigger can stop a statement and keep its work. */
} Scenario;

Scenario scenario_random(Draw *draw);

/* Prints it as a script for the sqlite3 shell. */
void scenario_print(const Scenario *scenario, const char *extension);

void scenario_clear(Scenario *scenario);

#endif
