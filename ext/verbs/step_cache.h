/* The statements of each step, written once for a catalog, and running them. */
#ifndef TOMBSTONE_VERBS_STEP_CACHE_H
#define TOMBSTONE_VERBS_STEP_CACHE_H

#include "ext/base/query.h"
#include "ext/rules/steps/steps.h"

/* These last as long as the catalog. */
Names written_statements(Task *task, Catalog *catalog, int rank, StepWriter write, int flags);
Names closing_statements(Task *task, Catalog *catalog, bool settle, int flags);

typedef struct Script {
  Names statements;
  Values values;
  bool *conflicted; /* if not NULL, a refusal sets it to its Check's is_conflict */
} Script;

/* Runs each statement, which `open` prepares. One that returns a row fails the task with it. */
void script_run(Task *task, Script script, Query (*open)(Task *, const char *, Values));

#endif
