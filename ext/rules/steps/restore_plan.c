/* A work row's `was` is the deletion that holds it. Its `aux` is the deletion to look for beneath
 * it, or 0; once it is held, `aux` is the deletion that it passes to. */
#include "ext/rules/steps/restore_plan.h"

#include "ext/rules/steps/closure.h"

/* Reaches what the deletion `sought` took, and what was only carried to the trash along with p. */
static Edge taken_edge(const Writer *w, const Relation *relation, Place parent, Place child,
                       const char *sought) {
  Task *task = w->task;
  Edge edge = edge_down(w, relation, parent, child);
  edge.aux = sought;
  edge.was = row_deletion(w, child, "c");
  edge.mode = format(task, "%d", MODE_RESTORE);
  const char *taken = format(task, "c._deletion = %s", sought);
  if (parent.trash && has_stamp(child.table)) {
    edge.when = format(task, "w." IS_RETURNING " AND (%s OR c._ts_carrier IS NOT NULL)", taken);
    edge.mode = format(task, "iif(%s, %d, %d)", taken, MODE_RESTORE, MODE_CARRY);
    return edge;
  }
  if (!child.trash) {
    taken = format(task, "%s AND %s = %s", row_is_deleted(w, child.table, "c"),
                   ledger_value(w, child.table, "c", "deletion"), sought);
  }
  edge.when = format(task, "w.%s AND %s > 0 AND %s", IS_RETURNING, sought, taken);
  edge.was = sought;
  return edge;
}

/* The same for p's own deletion, where `aux` has the one that carried it. An ancestor that is
 * restored for a child's sake brings nothing back. */
static Edge own_taken_edge(const Writer *w, const Relation *relation, Place parent, Place child) {
  Edge edge = taken_edge(w, relation, parent, child, "w.was");
  edge.when = format(w->task, "w." IS_RESTORED " AND w.aux > w.was AND w.via <> %d AND %s",
                     VIA_UNKNOWN, edge.when);
  return edge;
}

/* A carried row that had to stay for p's sake gets another chance when p returns. */
static Edge carried_edge(const Writer *w, const Relation *relation) {
  Edge edge = edge_down(w, relation, in_trash(relation->parent), in_trash(relation->child));
  edge.when = "w." IS_RETURNING " AND c._ts_carrier IS NOT NULL";
  edge.mode = format(w->task, "%d", MODE_CARRY);
  edge.aux = "0";
  edge.was = row_deletion(w, edge.to, "c");
  return edge;
}

const char *would_take(const Writer *w, const Relation *relation, const char *since,
                       const char *holder) {
  return format(
      w->task,
      "%s >= coalesce(%s, 0) AND coalesce((SELECT cascading AND instr(skipped, ',%d,') = 0"
      " FROM _tombstone_log WHERE id = %s), %d)",
      holder, since, relation->id, holder, relation->parent->cascade);
}

/* The conditions for holding the returning row c, whose work row is `work`, behind a parent that
 * `holder` holds. A parent that stays in the trash holds even a child that is only carried. */
static void set_hold(Edge *edge, const Writer *w, const Relation *relation, const char *work,
                     const char *holder, bool stays_in_trash) {
  Task *task = w->task;
  edge->aux = holder;
  if (stays_in_trash)
    edge->when = format(task, "%s AND %s", edge->when, needs_trashed_parent(w, relation));
  edge->was = format(task, "%s.was", work);
  edge->mode = format(task, "%s.mode + %d", work, MODE_WAIT - MODE_RESTORE);
  if (!stays_in_trash) {
    const char *since =
        edge->to.trash ? "c._ts_since" : ledger_value(w, edge->to.table, "c", "since");
    edge->when = format(task, "%s AND %s.%s AND %s", edge->when, work, IS_RESTORED,
                        would_take(w, relation, since, holder));
  } else if (takes_children(relation)) {
    edge->when =
        format(task,
               "%s AND (%s.%s OR %s.%s AND %s > 0 AND NOT EXISTS (SELECT 1 FROM"
               " _tombstone_log WHERE id = %s AND instr(skipped, ',%d,')))",
               edge->when, work, IS_CARRIED, work, IS_RESTORED, holder, holder, relation->id);
  } else {
    edge->when = format(task, "%s AND %s.%s", edge->when, work, IS_CARRIED);
  }
}

/* Looks up from c for a parent that holds it. x is the parent's work row, if it has one. */
static const char *look_up(const Writer *w, const Relation *relation, Place parent, Place child,
                           bool stays_in_trash) {
  Task *task = w->task;
  Edge edge = edge_up(w, relation, parent, child);
  edge.to = child;
  edge.to_row = "c";
  edge.joins = format(task, "%s\n    LEFT JOIN _tombstone_work x ON %s", edge.joins,
                      work_row_of(w, parent, "p", "x"));
  const char *holder = row_deletion(w, parent, "p");
  if (stays_in_trash) {
    edge.when = "(x.mode IS NULL OR x." IS_HELD ")";
    holder = format(task, "coalesce(x.aux, p._ts_carrier, %s)", holder);
  } else if (parent.trash) {
    edge.when = "x." IS_CARRIED;
  } else {
    edge.when =
        format(task, "%s AND x.mode IS NOT %d", row_is_deleted(w, parent.table, "p"), MODE_RESTORE);
    holder = format(task, "coalesce(x.aux, %s)", holder);
  }
  set_hold(&edge, w, relation, "w", holder, stays_in_trash);
  return edge_statement(w, &edge);
}

/* Passes a hold down from p to a child on the same cycle. x is the child's work row. */
static Edge hold_edge(const Writer *w, const Relation *relation, Place parent, Place child) {
  Edge edge = edge_down(w, relation, parent, child);
  edge.joins = format(w->task, "%s\n    CROSS JOIN _tombstone_work x ON %s", edge.joins,
                      work_row_of(w, child, "c", "x"));
  edge.when = "w." IS_HELD;
  set_hold(&edge, w, relation, "x", "w.aux", parent.trash);
  return edge;
}

/* A row that is only carried stays in the trash if its parent is gone. From then on it is its own
 * deletion that keeps it there, and holds its children. */
static void add_orphan_stay(Text *body, const Writer *w, const Relation *relation) {
  Place child = in_trash(relation->child);
  Edge edge = {child, child, "c", "c", "", .aux = row_deletion(w, child, "c"), .via = relation->id};
  edge.when =
      format(w->task, "w.%s AND c.%s = %d", IS_CARRIED, link_column(w, relation), LINK_GONE);
  edge.mode = format(w->task, "%d", MODE_STAY);
  text_add(body, "  %s;\n", edge_statement(w, &edge));
}

static void add_holds(Text *body, Edges *cycle, const Writer *w, const Relation *relation,
                      Place child) {
  bool may_be_carried = child.trash && has_stamp(child.table);
  if (relation->action == ACTION_SET_NULL) return;
  if (may_be_carried) add_orphan_stay(body, w, relation);
  for (int trash = 0; trash <= 1; trash++) {
    Place parent = {relation->parent, trash};
    if (!holds_deleted(parent) || !can_join(parent, child)) continue;
    if (!takes_children(relation) && !(parent.trash && may_be_carried)) continue;
    text_add(body, "  %s;\n", look_up(w, relation, parent, child, parent.trash));
    if (parent.trash && has_stamp(parent.table) && takes_children(relation)) {
      text_add(body, "  %s;\n", look_up(w, relation, parent, child, false));
    }
    if (parent.table->rank != child.table->rank) continue;
    edges_add(w->task, cycle, hold_edge(w, relation, parent, child));
  }
}

static void add_taken_edges(Edges *edges, const Writer *w, Place parent) {
  for (int i = 0; i < parent.table->children.count; i++) {
    const Relation *relation = parent.table->children.items[i];
    if (parent.trash && keeps_carried_rows(relation))
      edges_add(w->task, edges, carried_edge(w, relation));
    for (int trash = 0; trash <= 1 && takes_children(relation); trash++) {
      Place child = {relation->child, trash};
      if (!holds_deleted(child) || !can_join(parent, child)) continue;
      edges_add(w->task, edges, taken_edge(w, relation, parent, child, "w.aux"));
      if (parent.trash && has_stamp(parent.table))
        edges_add(w->task, edges, own_taken_edge(w, relation, parent, child));
    }
  }
}

void write_restore_plan(Text *body, const Writer *w, Tables group) {
  Edges taken = {0};
  Edges cycle = {0};
  Text holds = text_new(w->task);
  Text surveys = text_new(w->task);
  for (int i = 0; i < group.count * 2; i++) {
    Place place = {group.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    add_taken_edges(&taken, w, place);
    for (int j = 0; j < place.table->parents.count; j++) {
      add_holds(&holds, &cycle, w, place.table->parents.items[j], place);
    }
    add_key_survey(&surveys, w, place);
  }
  add_statements(body, closure_statements(w, taken, false));
  text_add(body, "%s", text_of(&holds));
  add_statements(body, closure_statements(w, cycle, false));
  text_add(body, "%s", text_of(&surveys));
}
