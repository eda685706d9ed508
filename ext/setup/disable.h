/* tombstone_disable. */
#ifndef TOMBSTONE_SETUP_DISABLE_H
#define TOMBSTONE_SETUP_DISABLE_H

#include "ext/setup/change.h"

typedef enum Outcome { OUTCOME_RESTORE, OUTCOME_PURGE, OUTCOME_KEEP, OUTCOME_UNSAID } Outcome;
extern const char *const outcome_names[];

/* Restores all deleted rows of the table, or of all if it is NULL; or else purges them. */
typedef void (*EmptyTrash)(Task *task, Connection *connection, const char *table, bool restores);

/* Returns the function's JSON. */
const char *setup_disable(Task *task, Connection *connection, const char *table,
                          const char *options, EmptyTrash empty_trash);

/* Its two steps. The first fails if the table has deleted rows that the outcome does not settle. */
void settle_deleted_rows(Setup *setup, const Table *table, Outcome outcome, EmptyTrash empty_trash);
void unmark(Table *table);

#endif
