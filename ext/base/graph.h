/* Ordering a directed graph that may have cycles. */
#ifndef TOMBSTONE_BASE_GRAPH_H
#define TOMBSTONE_BASE_GRAPH_H

#include "ext/base/task.h"

typedef struct Arc {
  int from, to;
} Arc;

/* Ranks the vertices 0 to count - 1. Vertices that can reach each other share a rank; any other arc
 * leads to a higher rank. Ranks run from 0 without gaps. Returns NULL if the task fails. */
int *graph_rank(Task *task, int count, const Arc *arcs, int arc_count);

#endif
