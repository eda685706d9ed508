/* The model of a restore or an undo: which rows are called back, and which of them must wait. */
#include "test/model/model/rules.h"

typedef struct {
  Step *step;
  World *world;
  Edges edges;
  bool named[MAX_ROWS];
  bool reviving[MAX_ROWS];
  bool waiting[MAX_ROWS];
  bool arriving[MAX_ROWS]; /* Leaves the trash, to be live or still stamped. */
} Plan;

static bool passes_deletion_down(const Edge *edge) {
  return edge->relation->on_delete == ON_CASCADE || edge->relation->on_delete == ON_HARD;
}

static void call_descendants(Plan *plan, int row, int deletion, bool *visited) {
  if (visited[row]) return;
  visited[row] = true;
  for (int i = 0; i < plan->edges.count; i++) {
    const Edge *edge = &plan->edges.items[i];
    const Row *child = &plan->world->rows[edge->child];
    if (edge->parent != row || !passes_deletion_down(edge) || !row_deleted(child)) continue;
    if (child->deletion == deletion) plan->reviving[edge->child] = true;
    if (child->deletion == deletion || child->carrier != NONE)
      call_descendants(plan, edge->child, deletion, visited);
  }
}

static void call_ancestors(Plan *plan, int row, bool *visited) {
  if (visited[row]) return;
  visited[row] = true;
  for (int i = 0; i < plan->edges.count; i++) {
    const Edge *edge = &plan->edges.items[i];
    if (edge->child != row || !row_deleted(&plan->world->rows[edge->parent])) continue;
    /* A set_null child that was unlinked on its way to the trash has no parent to call. */
    if (edge->relation->on_delete == ON_SET_NULL &&
        plan->step->before->rows[row].references[edge->slot] == 0)
      continue;
    plan->reviving[edge->parent] = true;
    call_ancestors(plan, edge->parent, visited);
  }
  const Row *own = &plan->world->rows[row];
  for (int slot = 0; slot < MAX_RELATIONS && own->state == ROW_STAMPED; slot++) {
    if (!world_lacks_parent(plan->world, &own->links[slot])) continue;
    int parent = world_trashed_parent(plan->world, &own->links[slot], own->first_deletion);
    if (parent == NONE) continue;
    plan->reviving[parent] = true;
    call_ancestors(plan, parent, visited);
  }
}

static bool restore_cascades(const Plan *plan) {
  const Operation *operation = plan->step->operation;
  if (operation->route == ROUTE_PLAIN) return plan->world->schema->tables[operation->table].cascade;
  return operation->cascade != OPTION_OFF;
}

static void call_named(Plan *plan, const int *rows, int count) {
  Prediction *prediction = plan->step->prediction;
  for (int i = 0; i < count; i++) {
    const Row *row = &plan->world->rows[rows[i]];
    if (!row_deleted(row)) continue;
    prediction->counts.matched++;
    plan->named[rows[i]] = plan->reviving[rows[i]] = true;
    if (restore_cascades(plan)) call_descendants(plan, rows[i], row->deletion, (bool[MAX_ROWS]){0});
    if (plan->step->operation->parents) call_ancestors(plan, rows[i], (bool[MAX_ROWS]){0});
  }
  if (prediction->counts.matched == 0 && plan->step->operation->route == ROUTE_FUNCTION)
    prediction->refusal = "no deleted row has the key";
}

static void call_deletion(Plan *plan, int deletion) {
  const World *world = plan->world;
  for (int i = world->deletion_count - 1; i >= 0 && deletion == NONE; i--) {
    if (world_rows_held(world, i) > 0) deletion = i;
  }
  bool found = false;
  for (int i = 0; i < world->row_count && deletion != NONE; i++) {
    if (!row_deleted(&world->rows[i])) continue;
    int own = world->rows[i].deletion;
    found |= plan->reviving[i] =
        plan->step->operation->verb == VERB_UNDO_ACTION
            ? world->deletions[own].action == world->deletions[deletion].action
            : own == deletion;
  }
  if (!found) plan->step->prediction->refusal = "there is nothing to undo";
}

static bool ends_in_place(const Plan *plan, int row) {
  return row_in_place(&plan->world->rows[row]) || plan->arriving[row];
}

static bool does_without(const Plan *plan, const Edge *edge) {
  const Row *child = &plan->world->rows[edge->child];
  return !plan->arriving[edge->parent] &&
         world_does_without(plan->world, child, &child->links[edge->slot]);
}

/* Carried rows come along with a parent, unless another parent stays away. */
static void find_arrivals(Plan *plan) {
  const Row *rows = plan->world->rows;
  for (int i = 0; i < plan->world->row_count; i++)
    plan->arriving[i] = plan->reviving[i] && rows[i].state == ROW_TRASHED;
  for (bool grew = true; grew;) {
    grew = false;
    for (int i = 0; i < plan->edges.count; i++) {
      const Edge *edge = &plan->edges.items[i];
      if (!plan->arriving[edge->parent] || plan->arriving[edge->child]) continue;
      if (rows[edge->child].carrier != NONE) plan->arriving[edge->child] = grew = true;
    }
  }
  for (bool shrank = true; shrank;) {
    shrank = false;
    for (int i = 0; i < plan->edges.count; i++) {
      const Edge *edge = &plan->edges.items[i];
      if (!plan->arriving[edge->child] || plan->reviving[edge->child]) continue;
      if (ends_in_place(plan, edge->parent) || edge->relation->on_delete == ON_SET_NULL) continue;
      if (does_without(plan, edge)) continue;
      plan->arriving[edge->child] = false;
      shrank = true;
    }
  }
}

/* Whether the deletion is one of those that keep the row in the trash. */
static bool keeps_in_trash(const Plan *plan, int row, int deletion, bool *visited) {
  const Row *own = &plan->world->rows[row];
  if (visited[row]) return false;
  visited[row] = true;
  if (own->state == ROW_GONE || own->carrier == deletion) return true;
  if (own->carrier == NONE) return own->deletion == deletion;
  for (int i = 0; i < plan->edges.count; i++) {
    const Edge *edge = &plan->edges.items[i];
    if (edge->child == row && !ends_in_place(plan, edge->parent) &&
        keeps_in_trash(plan, edge->parent, deletion, visited)) {
      return true;
    }
  }
  return false;
}

static int seen_deletion(const Plan *plan, int row) {
  for (int i = 0; i < plan->world->deletion_count; i++) {
    if (plan->world->deletions[i].log_id == plan->step->after->rows[row].log_id) return i;
  }
  return NONE;
}

static bool would_take(const Plan *plan, const Edge *edge, int holder) {
  const Deletion *deletion = &plan->world->deletions[holder];
  return deletion->cascading && !(deletion->skipped & edge->bit) &&
         holder >= plan->world->rows[edge->child].first_deletion;
}

/* The deletion that holds the child through this edge, or NONE. Behind a carried parent it is one
 * that keeps the parent in the trash, or the parent's own if that would have taken the child. */
static int holder_of(const Plan *plan, const Edge *edge) {
  const Row *parent = &plan->world->rows[edge->parent];
  if (!passes_deletion_down(edge) || !row_deleted(parent) || plan->reviving[edge->parent])
    return NONE;
  if (does_without(plan, edge)) return NONE;
  bool in_place = ends_in_place(plan, edge->parent);
  int holder = parent->deletion;
  if (!in_place && parent->carrier != NONE) {
    int seen = seen_deletion(plan, edge->child);
    bool allowed = seen != NONE && (keeps_in_trash(plan, edge->parent, seen, (bool[MAX_ROWS]){0}) ||
                                    (seen == holder && would_take(plan, edge, holder)));
    holder = allowed ? seen : parent->carrier;
  }
  if (in_place) return would_take(plan, edge, holder) ? holder : NONE;
  return plan->world->deletions[holder].skipped & edge->bit ? NONE : holder;
}

/* Passes one row to a deletion that holds it: the one that the database chose, if it can. */
static bool make_one_wait(Plan *plan) {
  int row = NONE;
  int deletion = NONE;
  for (int i = 0; i < plan->edges.count; i++) {
    const Edge *edge = &plan->edges.items[i];
    int holder = plan->reviving[edge->child] ? holder_of(plan, edge) : NONE;
    if (holder == NONE) continue;
    row = edge->child;
    deletion = holder;
    if (holder == seen_deletion(plan, row)) break;
  }
  if (row == NONE) return false;
  plan->reviving[row] = false;
  plan->waiting[row] = true;
  plan->world->rows[row].deletion = deletion;
  plan->world->rows[row].carrier = NONE;
  plan->step->prediction->counts.waiting++;
  if (plan->named[row]) plan->step->prediction->refusal = "a parent holds a named row";
  return true;
}

/* A waiting row could have passed to another holder. If that one skipped a relation, it would not
 * hold the row's children, and the restore would be refused for their sake. */
static bool other_holder_skips(const Plan *plan, const Edge *edge) {
  int holder = plan->waiting[edge->child] ? holder_of(plan, edge) : NONE;
  return holder != NONE && holder != plan->world->rows[edge->child].deletion &&
         plan->world->deletions[holder].skipped;
}

static const char *objection_to_parent(const Plan *plan, const Edge *edge) {
  const Row *parent = &plan->world->rows[edge->parent];
  OnDelete action = edge->relation->on_delete;
  if (!plan->reviving[edge->child] || plan->reviving[edge->parent]) return NULL;
  if (does_without(plan, edge)) return NULL;
  if (parent->state == ROW_GONE) return "a parent is gone";
  if (action == ON_RESTRICT && row_deleted(parent)) return "a parent is deleted behind restrict";
  if (action != ON_SET_NULL && !ends_in_place(plan, edge->parent))
    return "a parent stays in the trash";
  return NULL;
}

/* A waiting row beneath a skipped one stays with its deletion. A row whose parent is missing may
 * be refused before it is skipped. */
static void skip_conflicts(Plan *plan, const World *before) {
  Prediction *prediction = plan->step->prediction;
  Returning returning = {plan->arriving, plan->reviving, plan->waiting};
  bool skipped[MAX_ROWS] = {false};
  rules_skip(plan->step, &plan->edges, returning, skipped);
  for (const Edge *edge = plan->edges.items; edge < plan->edges.items + plan->edges.count; edge++) {
    if (skipped[edge->child] && objection_to_parent(plan, edge)) prediction->excuse = "its parent";
  }
  for (int i = 0; i < plan->world->row_count; i++) {
    if (!skipped[i]) continue;
    prediction->counts.skipped++;
    prediction->counts.waiting -= plan->waiting[i];
    plan->world->rows[i] = before->rows[i];
    plan->arriving[i] = plan->reviving[i] = plan->waiting[i] = false;
  }
  /* A carried row that misses its parent's return comes back only with its own deletion. */
  for (const Edge *edge = plan->edges.items; edge < plan->edges.items + plan->edges.count; edge++) {
    if (skipped[edge->child] && plan->arriving[edge->parent] &&
        edge->relation->on_delete != ON_SET_NULL)
      plan->world->rows[edge->child].carrier = NONE;
  }
}

void rules_restore(Step *step, const int *rows, int count) {
  Plan plan = {.step = step, .world = step->world};
  world_edges(step->world, &plan.edges);
  if (verb_undoes(step->operation->verb)) {
    call_deletion(&plan, step->operation->deletion);
  } else {
    call_named(&plan, rows, count);
  }
  const World before = *step->world;
  do {
    find_arrivals(&plan);
  } while (make_one_wait(&plan));
  if (step->operation->skips_conflicts) skip_conflicts(&plan, &before);
  for (int i = 0; i < plan.edges.count && !step->prediction->refusal; i++) {
    step->prediction->refusal = objection_to_parent(&plan, &plan.edges.items[i]);
    if (other_holder_skips(&plan, &plan.edges.items[i])) step->prediction->excuse = "is deleted";
  }
  if (!step->prediction->refusal) rules_return(step, plan.arriving, plan.reviving);
}
