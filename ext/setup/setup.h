/* Changing the set-up. Each change is made to a private catalog, and the database is then brought
 * into line with it: columns, our own tables, and rules. */
#ifndef TOMBSTONE_SETUP_SETUP_H
#define TOMBSTONE_SETUP_SETUP_H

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

/* Returns true to keep the change, or false to have it rolled back. */
typedef bool (*Change)(Setup *setup, void *argument);

/* Runs `change` as one unit. It calls setup_begin, changes the catalog, and calls setup_complete.
 */
void setup_run(Task *task, Connection *connection, Change change, void *argument);

/* Loads the catalog, creating our tables if need be, and repairs what migrations have left. It
 * refuses while suspended. Returns NULL on failure. */
Catalog *setup_begin(Setup *setup);
void setup_complete(Setup *setup);

/* Saves the catalog, and loads it again. */
void setup_reload(Setup *setup);

/* From within an operation: installs what the schema now calls for, and gives the table `trashing`,
 * if that is not NULL, a trash table. */
void setup_refresh(Task *task, Connection *connection, const char *trashing);

void setup_warn(Setup *setup, const char *warning);

/* For a change that cannot be made within a statement: fails there, and returns false. */
bool setup_may_restructure(Setup *setup);

/* {members,"warnings":[...]} */
const char *setup_result(const Setup *setup, const char *members);

/* The functions. Each returns its JSON, or for setup_ddl its SQL. */
const char *setup_enable(Task *task, Connection *connection, const char *table,
                         const char *options);
const char *setup_enable_all(Task *task, Connection *connection, const char *options);
const char *setup_ddl(Task *task, Connection *connection, const char *table, const char *options);
const char *setup_disable(Task *task, Connection *connection, const char *table,
                          const char *options);
const char *setup_relate(Task *task, Connection *connection, const char *child, const char *columns,
                         const char *parent, const char *options);
void setup_default(Task *task, Connection *connection, JsonItem setting);
const char *setup_suspend(Task *task, Connection *connection);
const char *setup_sync(Task *task, Connection *connection, const char *options);

#endif
