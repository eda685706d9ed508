/* What the doctor finds. All of it lives in the task's memory. */
#ifndef TOMBSTONE_DOCTOR_FINDINGS_H
#define TOMBSTONE_DOCTOR_FINDINGS_H

typedef struct Finding {
  const char *severity, *code, *table, *message;
  const char *fix; /* SQL, or NULL */
} Finding;

typedef struct Findings {
  Finding *items;
  int count;
} Findings;

#endif
