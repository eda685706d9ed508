/* Growing the work table along relations until nothing more is reached. */
#ifndef TOMBSTONE_RULES_STEPS_CLOSURE_H
#define TOMBSTONE_RULES_STEPS_CLOSURE_H

#include "ext/rules/joins.h"

/* One way from a work row w to another row. */
typedef struct Edge {
  Place from, to;
  const char *from_row, *to_row; /* their aliases */
  const char *joins;             /* what leads from the one to the other */
  const char *when;
  const char *mode, *aux, *was; /* of the new work row; NULL for SQL's NULL */
  int via;
} Edge;

typedef struct Edges {
  Edge *items;
  int count;
} Edges;

void edges_add(Task *task, Edges *edges, Edge edge);

/* An edge from p to its child c, and from c to its parent p. The caller fills in the rest. */
Edge edge_down(const Writer *w, const Relation *relation, Place parent, Place child);
Edge edge_up(const Writer *w, const Relation *relation, Place parent, Place child);

/* The statement that follows one edge one step. */
const char *edge_statement(const Writer *w, const Edge *edge);

/* Statements that, run in order, follow the edges to the end. Each edge is one set-based step, and
 * each cycle one recursive query. With `numbered`, a cycle's rows get in `aux` the order in which
 * they were reached. */
Names closure_statements(const Writer *w, Edges edges, bool numbered);

#endif
