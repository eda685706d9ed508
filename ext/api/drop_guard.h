/* The authorizer's part in DROP TABLE, besides what it knows of a table from the catalog. */
#ifndef TOMBSTONE_API_DROP_GUARD_H
#define TOMBSTONE_API_DROP_GUARD_H

#include "ext/setup/connection.h"

/* One question to the authorizer. */
typedef struct Access {
  int action;
  const char *table, *column, *trigger; /* the first two are whatever SQLite passes */
  bool by_foreign_key;                  /* it is the action of one, and not in anybody's SQL */
} Access;

/* Follows each DROP TABLE. Returns whether the access is one that SQLite makes for the dropped
 * table itself; and sets `*why` if the drop must be refused. */
bool follow_drop(Task *task, Connection *connection, Access access, const char *database,
                 const char **why);

/* Why a marked table, or a trash table of the user's naming, may not be dropped. */
const char *drop_refusal(Task *task, const Catalog *catalog, const char *table, bool is_trash);

const Table *owner_of_named_trash(const Catalog *catalog, const char *name);

#endif
