/* What a verb reports. All of it lives in the task's memory. */
#ifndef TOMBSTONE_VERBS_RECEIPT_H
#define TOMBSTONE_VERBS_RECEIPT_H

#include "ext/base/task.h"

typedef struct Tally {
  const char *table;
  Int64 rows, destroyed;
} Tally;

typedef struct Receipt {
  Int64 id; /* or 0 */
  const char *op;
  Int64 matched, rows, waiting;
  Tally *tallies;
  int tally_count;
  const char *more; /* further members, each with its comma; or NULL */
} Receipt;

void receipt_count(Task *task, Receipt *receipt, const char *table, Int64 rows, Int64 destroyed);
void receipt_add(Task *task, Receipt *receipt, const char *name, const char *json);
const char *receipt_json(Task *task, const Receipt *receipt);

#endif
