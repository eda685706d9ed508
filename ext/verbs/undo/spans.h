/* Finding the log entries of actions, as spans of ids: see ext/catalog/actions.h. */
#ifndef TOMBSTONE_VERBS_UNDO_SPANS_H
#define TOMBSTONE_VERBS_UNDO_SPANS_H

#include "ext/base/task.h"

typedef struct Span {
  Int64 first, last;
} Span;

/* They rise, and do not overlap. */
typedef struct Spans {
  Span *items;
  int count;
} Spans;

/* The action that has this entry; {0, 0} if there is no such entry. */
Span span_of_action(Task *task, Int64 entry);

/* Its id in tombstone_actions, or 0 if it has deleted nothing; and the rows that it holds. */
Int64 action_id(Task *task, Span action);
Int64 rows_held(Task *task, Span span);

/* The actions from a time on, which is in ISO_PATTERN. */
Spans spans_since(Task *task, const char *time);

/* Those of the entries that hold a row: in one span for each statement, or each by itself. */
Spans spans_split(Task *task, Spans spans, bool by_statement);

#endif
