/* A change to the set-up that is under way: what its steps share. */
#ifndef TOMBSTONE_SETUP_CHANGE_H
#define TOMBSTONE_SETUP_CHANGE_H

#include "ext/rules/rows.h"
#include "ext/setup/connection.h"

/* A table that is adopted anew without a new word on its format, and the range that held before. */
typedef struct Vouched {
  const char *table;
  Int64 from, to;
} Vouched;

typedef struct Setup {
  Task *task;
  Connection *connection;
  Catalog *catalog; /* replaced whenever a user's table is altered */
  Names warnings;
  Vouched *vouched;
  int vouched_count;
  Text *assumptions;           /* of the script that is being written, or NULL */
  bool within_statement;       /* no table can be dropped or altered */
  bool wants_foreign_keys_off; /* the change failed for that alone */
} Setup;

/* Replaces the catalog with the stored one. */
void setup_load(Setup *setup);

/* Saves the catalog, and loads it again. */
void setup_reload(Setup *setup);

void setup_warn(Setup *setup, const char *warning);

/* For a change that cannot be made within a statement: fails there, and returns false. */
bool setup_may_restructure(Setup *setup);

/* {members,"warnings":[...]} */
const char *setup_result(const Setup *setup, const char *members);

#endif
