/* Under unique: "live", a deleted row gives up its primary key to a live one. No index can do that,
 * so the deleted row moves to the trash table, with its deleted children. */
#ifndef TOMBSTONE_VERBS_FREE_KEY_H
#define TOMBSTONE_VERBS_FREE_KEY_H

#include "ext/verbs/operation.h"

/* Makes way for a row that is to get these values: a new one, or the one that `locator` names.
 * Returns the table as it is afterwards, or NULL on failure. */
const Table *free_key(Operation *operation, const Table *table, Names columns, const Value *values,
                      const Value *locator);

#endif
