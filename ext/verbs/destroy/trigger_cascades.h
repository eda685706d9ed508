/* What an erasure must destroy besides its relations' children: the rows that the application's
 * DELETE triggers take with a row, or took when it went to the trash. */
#ifndef TOMBSTONE_VERBS_DESTROY_TRIGGER_CASCADES_H
#define TOMBSTONE_VERBS_DESTROY_TRIGGER_CASCADES_H

#include "ext/verbs/operation.h"

/* Plans the destruction of the work rows, and of the trashed rows that such a trigger would delete
 * if they were live. Adds to `unsure` each table where a trigger is too involved to tell. */
void plan_with_trigger_cascades(Operation *operation, Names *unsure);

#endif
