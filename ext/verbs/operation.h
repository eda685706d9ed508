/* One deletion, restore or purge that a function or a virtual table asks for. It writes the log
 * entry, and calls the stored steps of the tables that have work. */
#ifndef TOMBSTONE_VERBS_OPERATION_H
#define TOMBSTONE_VERBS_OPERATION_H

#include "ext/rules/steps/closure.h"
#include "ext/rules/steps/steps.h"
#include "ext/verbs/verbs.h"

typedef struct Operation {
  Task *task;
  Call *call;
  Catalog *catalog; /* a reference */
  Writer w;
  Int64 id;
  Int64 next_entry; /* no entry of the log had this id or a higher one when it began */
  const char *skip;
  int flags;
  bool announces;
  const bool *quiet, *stale;
  bool *touched;  /* by rank: it has work rows */
  bool *unmarked; /* by rank: its steps are there for this operation alone; or NULL */
  Rules unmarked_rules;
} Operation;

/* What a verb does. Returns whether it has changed anything. */
typedef bool (*Body)(Operation *operation);

/* Runs `body` as one unit, with a catalog whose rules are in place. If it changes nothing, or the
 * call is a dry run, even its log entry is rolled back. */
void operation_run(Task *task, Call *call, Body body);

/* Whether a nested unit has failed by a rule, and RAISE(ROLLBACK) has not ended the transaction. */
bool is_refusal(const Task *task);

/* The table that the call names. NULL if it, or one connected to it, needs tombstone_sync(). */
const Table *operation_table(Operation *operation, bool must_be_marked);
void operation_require_ready(Operation *operation, const Table *table);

/* Returns the table, with a trash table. */
const Table *operation_need_trash(Operation *operation, const Table *table);

/* Lets rows of an unmarked table be removed. */
void operation_allow_unmarked(Operation *operation, const Table *table);

/* Writes the log entry, or takes up the call's, and realigns rowids if need be. */
void operation_open(Operation *operation, const char *op, const Table *table, const char *strategy);
void operation_align(Operation *operation, const Table *table);

/* The values of ?1, ?2 and ?3, then `more`. */
Values operation_values(const Operation *operation, Values more);
Int64 operation_change(Operation *operation, const char *sql);
Int64 operation_int(Operation *operation, const char *sql);

/* Grows the work table along the edges. Returns how many rows that added or changed. */
Int64 operation_follow(Operation *operation, Edges edges);

/* Sets `touched` if the table has work rows. */
void operation_notice(Operation *operation, const Table *table);

void operation_plan(Operation *operation, Verb verb);

/* Applies the ranks from `first` up to, but not including, `end`. */
void operation_apply(Operation *operation, Verb verb, int first, int end);

void operation_announce(Operation *operation, bool after);

/* Adds the work to the receipt, with `first` as its first table, and closes the log entry. Returns
 * whether any row changed or passed to another deletion. */
bool operation_finish(Operation *operation, const Table *first, bool settle);

#endif
