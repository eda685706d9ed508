/* What a verb reports. All of it lives in the task's memory. */
#ifndef TOMBSTONE_VERBS_RECEIPT_H
#define TOMBSTONE_VERBS_RECEIPT_H

#include "ext/base/task.h"

typedef struct Tally {
  const char *table;
  Int64 rows, destroyed;
} Tally;

/* A column that the user's triggers have kept from returning to its old value; or, without a
 * column, rows that they have deleted. */
typedef struct Deviation {
  const char *table, *column;
  Int64 rows;
} Deviation;

typedef struct Receipt {
  Int64 id; /* or 0 */
  const char *op;
  Int64 matched, rows, waiting, skipped;
  Tally *tallies;
  int tally_count;
  const char
      *renumbered;      /* the items of these JSON arrays. A restore has the first, and `waiting` */
  const char *returned; /* or NULL */
  Deviation *changes;
  int change_count;
  bool lists_changes; /* even if there are none */
  const char *more;   /* further members, each with its comma; or NULL */
} Receipt;

void receipt_count(Task *task, Receipt *receipt, const char *table, Int64 rows, Int64 destroyed);
void receipt_add(Task *task, Receipt *receipt, const char *name, const char *json);
void receipt_note_change(Task *task, Receipt *receipt, Deviation deviation);

/* Adds the counts of another. */
void receipt_merge(Task *task, Receipt *receipt, const Receipt *part);

const char *receipt_json(Task *task, const Receipt *receipt);

#endif
