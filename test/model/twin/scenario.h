/* All the SQL of one round. It is drawn before any of it runs, so any part of it can run again. */
#ifndef TEST_MODEL_TWIN_SCENARIO_H
#define TEST_MODEL_TWIN_SCENARIO_H

#include "test/model/twin/schema.h"

/* The view keeps a rehearsal from a row that SQLite has let break a foreign key. */
#define CREATE_UNMARKED                                                                            \
  "CREATE TABLE audit(seen); CREATE TABLE clock AS SELECT 0 AS now;\n"                             \
  "CREATE VIEW unmet AS SELECT 1 FROM pragma_foreign_key_check"
#define MARK_TABLES                                                                                \
  "SELECT tombstone_enable_all('{\"strategy\": \"trash\", \"except\": [\"audit\", \"clock\"]}')"
#define SYNC "SELECT tombstone_sync()"
#define ENFORCE_KEYS "PRAGMA foreign_keys = ON"

typedef struct {
  Schema schema;
  TextList before_marking;
  TextList after_marking; /* Triggers. SQLite fires them in an order that depends on their age. */
  TextList steps; /* These run in a new connection, and rehearsals on the marked side alone. */
  bool syncs;     /* After those triggers. */
  bool loads_extension;
  bool may_nest;     /* A delete can lead to another on the same table. */
  bool may_stop;     /* A trigger can stop a statement and keep its work. */
  bool key_replaces; /* An upsert may stop after an INTEGER PRIMARY KEY's own REPLACE. */
} Scenario;

Scenario scenario_random(Draw *draw);

/* Prints it as a script for the sqlite3 shell. */
void scenario_print(const Scenario *scenario, const char *extension);

void scenario_clear(Scenario *scenario);

#endif
