/* Adopting a column only where the reading is certain. A wrong guess would take live rows for
 * deleted ones, and the next purge would destroy them. */
#ifndef TOMBSTONE_CATALOG_DOUBTS_H
#define TOMBSTONE_CATALOG_DOUBTS_H

#include "ext/catalog/adopt.h"

/* As stamp_detect, but where the options leave a doubt it refuses, and shows those that settle it.
 */
Stamp stamp_adopt(Task *task, const Shape *shape, const Column *column, Json options);

/* Whether that would succeed with these table options. */
bool stamp_can_adopt(Task *task, const Shape *shape, const Column *column, const char *options);

#endif
