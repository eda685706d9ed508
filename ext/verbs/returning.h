/* The option "returning": the rows that a call named, as JSON objects. */
#ifndef TOMBSTONE_VERBS_RETURNING_H
#define TOMBSTONE_VERBS_RETURNING_H

#include "ext/verbs/operation.h"

typedef struct Returned {
  const char *object; /* the expression for a row c; NULL if the option is not set */
  Text rows;
} Returned;

/* Fails if the option names a column that the table lacks. */
Returned returned_begin(Operation *operation, const Table *table);

/* Adds the rows c of `from`, which is what follows FROM. */
void returned_add(Operation *operation, Returned *returned, const char *from, Values more);

/* Adds the named work rows of a place that meet the work `condition`. */
void returned_add_work(Operation *operation, Returned *returned, Place place,
                       const char *condition);

void returned_end(Operation *operation, const Returned *returned);

#endif
