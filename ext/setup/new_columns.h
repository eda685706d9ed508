/* Adding a column to each of many tables. */
#ifndef TOMBSTONE_SETUP_NEW_COLUMNS_H
#define TOMBSTONE_SETUP_NEW_COLUMNS_H

#include "ext/base/shape.h"

typedef struct NewColumn {
  const Shape *table;
  const char *name;
  const char *type; /* and perhaps DEFAULT and a literal, but no constraint */
} NewColumn;

/* As ALTER TABLE ADD COLUMN for each. No table may come twice. */
void add_columns(Task *task, const NewColumn *columns, int count);

#endif
