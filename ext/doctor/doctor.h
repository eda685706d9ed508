/* What tombstone_doctor finds. All of it lives in the task's memory. */
#ifndef TOMBSTONE_DOCTOR_DOCTOR_H
#define TOMBSTONE_DOCTOR_DOCTOR_H

#include "ext/setup/connection.h"

typedef struct Finding {
  const char *severity, *code, *table, *message;
  const char *fix; /* SQL, or NULL */
} Finding;

typedef struct Findings {
  Finding *items;
  int count;
} Findings;

/* What shows in the schema of one marked table, without a look at its rows. */
void doctor_design(Findings *findings, Task *task, const Catalog *catalog, const Table *table);

Findings doctor_examine(Task *task, Connection *connection);

#endif
