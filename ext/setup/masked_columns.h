/* Which columns a change cannot do without, should the host's authorizer mask them. */
#ifndef TOMBSTONE_SETUP_MASKED_COLUMNS_H
#define TOMBSTONE_SETUP_MASKED_COLUMNS_H

#include "ext/base/masks.h"
#include "ext/rules/rows.h"

/* Each of these looks at one table, and stops at the first mask that it finds. */
typedef struct MaskSearch {
  Task *task;
  bool refuses; /* a mask fails the task */
  bool found;
} MaskSearch;

/* What tells its rows apart, and the deleted from the live: in the table and in its trash. */
void search_identity(MaskSearch *search, const Table *table);

/* Both ends of its relations, and the identity of the tables there. */
void search_relations(MaskSearch *search, const Table *table);

/* The writes that stamp its rows, and unlink its children or link them again. */
void search_stamping(MaskSearch *search, const Table *table);
void search_unlinking(MaskSearch *search, const Table *table);

/* Copying whole rows from one table to another. */
void search_copy(MaskSearch *search, const Shape *shape, const char *from, const char *to);

/* These two fail at a mask. */
void require_unmasked_identity(Task *task, const Table *table);
void require_unmasked_copy(Task *task, const Shape *shape, const char *from, const char *to);

#endif
