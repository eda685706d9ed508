/* Whether a statement may call a function for rows whose result it then drops. */
#ifndef TOMBSTONE_API_DISCARD_H
#define TOMBSTONE_API_DISCARD_H

#include "ext/api/outline.h"
#include "ext/api/sorter.h"

/* What may drop the result. */
typedef enum Discard {
  DISCARD_NONE,
  DISCARD_BY_SORT,        /* ORDER BY with a limit */
  DISCARD_BY_MERGED_SORT, /* the same, brought together by flattening */
  DISCARD_BY_LIMIT,       /* a limit after DISTINCT, a window or a compound */
  DISCARD_BY_COMPOUND,    /* EXCEPT or INTERSECT */
  DISCARD_BY_HAVING,      /* or OFFSET, after an aggregate */
  DISCARD_BY_BRANCH,      /* an aggregate under CASE or the like */
  DISCARD_BY_OPERAND,     /* AND or OR in a result column, which evaluates both sides */
  DISCARD_BY_IDLE_LIMIT,  /* a limit on an aggregate's one row, which was meant for its input */
  DISCARD_BY_CONDITION,   /* the call helps to choose or to order the rows */
  DISCARD_BY_OUTER_QUERY,
  DISCARD_UNKNOWN, /* the SQL is missing, or too involved to follow */
} Discard;

typedef struct Calls {
  Outline outline; /* of one statement or of triggers, and the views that they may use */
  int *positions;  /* of the function's name */
  int count;
  const char *function;
  bool aggregate;
  sqlite3_stmt *statement; /* whose bytecode shows what is sorted, or NULL */
} Calls;

/* Follows each call outwards. One in a view or a CTE that nothing uses does not count. */
Discard discard_find(Task *task, const Calls *calls);

#endif
