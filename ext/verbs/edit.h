/* Changing the values of one row, live or deleted, wherever it is. */
#ifndef TOMBSTONE_VERBS_EDIT_H
#define TOMBSTONE_VERBS_EDIT_H

#include "ext/base/query.h"
#include "ext/rules/rows.h"

/* The SET clause that gives each of `columns` the value bound to ?`first`, the next one and so on.
 * In the trash it also does what the table itself would: it applies affinities, and takes a changed
 * foreign key to mean a parent that is in its table. With `takes_reused_key`, so does one that is
 * set to the value it has, if a live row has that key now. The row's alias is c. */
const char *edit_assignments(const Writer *w, Place place, const Column *const *columns, int count,
                             int first, bool takes_reused_key);

/* Fails if the trash would take a value that the table could not take back. */
void edit_check(Task *task, const Table *table, const Column *column, Value value);

/* For an UPDATE that should have changed a row, and did not. */
void fail_ignored(Task *task, const Table *table);

/* An edit of the rows c of a trash table. The rowid, if it is set, is bound after the columns. */
typedef struct Edit {
  const Table *table;
  const char *rows;
  const Column *const *columns;
  int count, first;
  bool sets_rowid;
} Edit;

/* To be run before it, so that their children in the trash follow a new key. */
void edit_children(const Writer *w, Edit edit, Values values);

#endif
