/* "on_conflict": "skip". */
#ifndef TOMBSTONE_VERBS_UNDO_SKIP_H
#define TOMBSTONE_VERBS_UNDO_SKIP_H

#include "ext/verbs/operation.h"

extern const char *const conflict_names[];

bool skips_conflicts(const Call *call);

/* Takes out of a planned restore the rows whose key or unique value is taken, and those beneath
 * them. Of several that have the same, the last to be deleted returns. With `renumbers`, a row
 * whose INTEGER PRIMARY KEY is taken stays in. */
void skip_conflicts(Operation *operation, bool renumbers);

#endif
