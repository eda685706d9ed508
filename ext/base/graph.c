/* Kosaraju's algorithm, with an explicit stack: a browser gives us little of the real one. */
#include "ext/base/graph.h"

typedef struct Search {
  const Arc *arcs;
  bool backward;
  int *first; /* for each vertex, one more than its next arc to try; 0 for none */
  int *next;  /* for each arc, the same for the arc after it */
  int *stack;
  int *mark; /* 0 until the vertex is reached */
  int *finished;
  int finished_count;
} Search;

static Search begin(Task *task, int count, const Arc *arcs, int arc_count, bool backward) {
  Search search = {.arcs = arcs, .backward = backward};
  search.first = task_alloc(task, (size_t)count, sizeof(int));
  search.next = task_alloc(task, (size_t)arc_count, sizeof(int));
  search.stack = task_alloc(task, (size_t)count, sizeof(int));
  search.mark = task_alloc(task, (size_t)count, sizeof(int));
  search.finished = task_alloc(task, (size_t)count, sizeof(int));
  for (int i = 0; i < arc_count && !failed(task); i++) {
    int source = backward ? arcs[i].to : arcs[i].from;
    search.next[i] = search.first[source];
    search.first[source] = i + 1;
  }
  return search;
}

static void visit(Search *search, int start, int mark) {
  int depth = 0;
  search->stack[depth++] = start;
  search->mark[start] = mark;
  while (depth) {
    int vertex = search->stack[depth - 1];
    int arc = search->first[vertex] - 1;
    if (arc < 0) {
      search->finished[search->finished_count++] = vertex;
      depth--;
      continue;
    }
    search->first[vertex] = search->next[arc];
    int target = search->backward ? search->arcs[arc].from : search->arcs[arc].to;
    if (search->mark[target]) continue;
    search->mark[target] = mark;
    search->stack[depth++] = target;
  }
}

int *graph_rank(Task *task, int count, const Arc *arcs, int arc_count) {
  Search forward = begin(task, count, arcs, arc_count, false);
  Search backward = begin(task, count, arcs, arc_count, true);
  if (failed(task)) return NULL;
  for (int vertex = count - 1; vertex >= 0; vertex--) {
    if (!forward.mark[vertex]) visit(&forward, vertex, 1);
  }
  int ranks = 0;
  for (int i = count - 1; i >= 0; i--) {
    if (!backward.mark[forward.finished[i]]) visit(&backward, forward.finished[i], ++ranks);
  }
  for (int vertex = 0; vertex < count; vertex++) {
    backward.mark[vertex]--;
  }
  return backward.mark;
}
