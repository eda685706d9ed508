/* The model of a deletion: give each row a fate, look for a reason to refuse, then carry it out. */
#include "test/model/model/rules.h"

/* From the mildest to the strongest. */
typedef enum { FATE_NONE, FATE_STAMP, FATE_TRASH, FATE_DESTROY, FATE_COUNT } Fate;

typedef struct {
  Step *step;
  World *world;
  Deletion deletion;
  Edges edges;
  bool reached[MAX_ROWS][FATE_COUNT];
} Plan;

static Fate fate_of_strategy(Strategy strategy) {
  if (strategy == STRATEGY_PERMANENT) return FATE_DESTROY;
  return strategy == STRATEGY_TRASH ? FATE_TRASH : FATE_STAMP;
}

static Strategy strategy_of(const Plan *plan, int row) {
  return plan->world->schema->tables[plan->world->rows[row].table].strategy;
}

static Fate fate_of(const Plan *plan, int row) {
  Fate fate = FATE_DESTROY;
  while (fate != FATE_NONE && !plan->reached[row][fate])
    fate--;
  return fate;
}

static Deletion describe(const Schema *schema, const Operation *operation) {
  Deletion deletion = {.cascading = operation->cascade == OPTION_UNSET
                                        ? schema->tables[operation->table].cascade
                                        : operation->cascade == OPTION_ON};
  for (int i = 0; i < schema->relation_count; i++) {
    if (i == operation->skipped_relation || schema->relations[i].child == operation->skipped_table)
      deletion.skipped |= 1U << i;
  }
  return deletion;
}

static OnDelete action_of(const Plan *plan, const Edge *edge) {
  OnDelete action = edge->relation->on_delete;
  return (plan->deletion.skipped & edge->bit) && action != ON_RESTRICT ? ON_NOTHING : action;
}

static Fate inherited_fate(const Plan *plan, const Edge *edge, Fate parent) {
  OnDelete action = action_of(plan, edge);
  const Row *child = &plan->world->rows[edge->child];
  if (action != ON_CASCADE && action != ON_HARD) return FATE_NONE;
  if (parent == FATE_STAMP && !plan->deletion.cascading) return FATE_NONE;
  if (action == ON_HARD || parent == FATE_DESTROY) return FATE_DESTROY;
  if (parent == FATE_TRASH) return row_in_place(child) ? FATE_TRASH : FATE_NONE;
  return child->state == ROW_LIVE ? fate_of_strategy(strategy_of(plan, edge->child)) : FATE_NONE;
}

static void spread(Plan *plan, int row, Fate fate) {
  if (fate == FATE_NONE || plan->reached[row][fate]) return;
  plan->reached[row][fate] = true;
  if (strategy_of(plan, row) == STRATEGY_NONE && fate != FATE_DESTROY) return;
  for (int i = 0; i < plan->edges.count; i++) {
    const Edge *edge = &plan->edges.items[i];
    if (edge->parent == row) spread(plan, edge->child, inherited_fate(plan, edge, fate));
  }
}

/* The child stays in its table, with its reference, while the parent leaves. */
static const char *objection_to_orphan(const Plan *plan, const Edge *edge) {
  const Relation *relation = edge->relation;
  if (action_of(plan, edge) == ON_RESTRICT) return "a child remains behind restrict";
  if (action_of(plan, edge) == ON_SET_NULL || !relation->foreign_key) return NULL;
  bool enforced = plan->world->schema->foreign_keys;
  if (enforced && relation->declared == ON_RESTRICT) return "the foreign key restricts";
  bool acts = relation->declared == ON_CASCADE || relation->declared == ON_SET_NULL;
  if (acts && (enforced || plan->step->operation->route == ROUTE_PLAIN))
    return "the foreign key might act";
  return NULL;
}

static void check_edge(const Plan *plan, const Edge *edge) {
  const Schema *schema = plan->world->schema;
  const Relation *relation = edge->relation;
  const Row *row = &plan->world->rows[edge->child];
  Fate parent = fate_of(plan, edge->parent);
  Fate child = fate_of(plan, edge->child);
  if (!row_in_place(row) || parent == FATE_NONE) return;

  const char *refusal = NULL;
  if (parent == FATE_STAMP) {
    if (relation->on_delete == ON_RESTRICT && row->state == ROW_LIVE && child == FATE_NONE)
      refusal = "a live child remains behind restrict";
  } else if (child < FATE_TRASH) {
    refusal = objection_to_orphan(plan, edge);
  } else if (schema->foreign_keys && relation->foreign_key && relation->declared == ON_RESTRICT &&
             schema_in_cycle(schema, relation)) {
    plan->step->prediction->excuse = "FOREIGN KEY";
  }
  if (refusal) plan->step->prediction->refusal = refusal;
}

static void check(const Plan *plan) {
  for (int i = 0; i < plan->edges.count; i++)
    check_edge(plan, &plan->edges.items[i]);
  for (int row = 0; row < plan->world->row_count; row++) {
    Fate fate = fate_of(plan, row);
    if (strategy_of(plan, row) == STRATEGY_NONE && (fate == FATE_STAMP || fate == FATE_TRASH))
      plan->step->prediction->refusal = "a cascade reaches an unmarked table";
  }
}

static void note_orphans(const Plan *plan) {
  for (int i = 0; i < plan->world->row_count; i++) {
    Row *row = &plan->world->rows[i];
    if (fate_of(plan, i) == FATE_NONE) continue;
    row->orphan = false;
    for (Link *link = row->links; link < row->links + MAX_RELATIONS; link++) {
      if (!world_lacks_parent(plan->world, link)) continue;
      row->orphan = true;
      if (fate_of(plan, i) == FATE_TRASH)
        link->parent = world_trashed_parent(plan->world, link, MAX_DELETIONS);
    }
  }
}

static void update_link(const Plan *plan, const Edge *edge) {
  Row *child = &plan->world->rows[edge->child];
  Link *link = &child->links[edge->slot];
  Link unlinked = {0, link->relation, NONE, edge->parent};
  Fate parent = fate_of(plan, edge->parent);
  if (row_in_place(child) && fate_of(plan, edge->child) < FATE_TRASH) {
    if (parent >= FATE_TRASH && action_of(plan, edge) == ON_SET_NULL) *link = unlinked;
  } else if (parent == FATE_DESTROY && edge->relation->on_delete == ON_SET_NULL) {
    *link = unlinked;
  } else {
    link->parent = edge->parent;
  }
}

static int record_deletion(Plan *plan) {
  Step *step = plan->step;
  if (step->deletions_made < step->after->deletion_count)
    plan->deletion.log_id = step->after->deletion_ids[step->deletions_made++];
  plan->world->deletions[plan->world->deletion_count] = plan->deletion;
  return plan->world->deletion_count++;
}

static int count_rows(const Counts *counts) {
  int rows = 0;
  for (int table = 0; table < MAX_TABLES; table++)
    rows += counts->tables[table];
  return rows;
}

static int join_action(const Step *step) {
  World *world = step->world;
  if (!world->action_is_open) {
    Signature signature = step->operation->without_extension ? (Signature){0} : world->signature;
    world->actions[world->action_count++] = (Action){step->after->first_log_id, signature, 0, 0};
  }
  world->action_is_open = true;
  world->actions[world->action_count - 1].deletions++;
  return world->action_count - 1;
}

static void carry_out(Plan *plan, int deletion) {
  Counts *counts = &plan->step->prediction->counts;
  note_orphans(plan);
  for (int i = 0; i < plan->edges.count; i++)
    update_link(plan, &plan->edges.items[i]);
  for (int i = 0; i < plan->world->row_count; i++) {
    Row *row = &plan->world->rows[i];
    Fate fate = fate_of(plan, i);
    if (fate == FATE_NONE) continue;
    counts->tables[row->table] += fate == FATE_DESTROY || row->state == ROW_LIVE;
    counts->destroyed[row->table] += fate == FATE_DESTROY;
    row->carrier = row->state == ROW_STAMPED && fate == FATE_TRASH ? deletion : NONE;
    row->mover = deletion;
    if (row->state == ROW_LIVE) row->deletion = row->first_deletion = deletion;
    row->state = fate == FATE_DESTROY ? ROW_GONE : fate == FATE_TRASH ? ROW_TRASHED : ROW_STAMPED;
  }
}

/* Whether the call would destroy by a key that it read from `_all`, where two rows have it. */
static bool is_ambiguous(const Operation *operation, Strategy chosen) {
  if (operation->route != ROUTE_AGGREGATE) return false;
  if (operation->verb == VERB_HARD_DELETE) return operation->names_reused_key;
  return chosen == STRATEGY_PERMANENT && operation->names_reused_live_key;
}

static const char *objection_to_call(const Operation *operation, Strategy own, Strategy chosen,
                                     int matched) {
  if (is_ambiguous(operation, chosen)) return "a key that was read from _all names two rows";
  if (operation->verb == VERB_HARD_DELETE) return NULL;
  if (own == STRATEGY_NONE) return "the table is not marked";
  if (matched == 0 && operation->route == ROUTE_FUNCTION) return "no live row has the key";
  return NULL;
}

void rules_delete(Step *step, const int *rows, int count) {
  const Operation *operation = step->operation;
  World *world = step->world;
  Plan plan = {.step = step, .world = world, .deletion = describe(world->schema, operation)};
  world_edges(world, &plan.edges);

  bool hard = operation->verb == VERB_HARD_DELETE;
  Strategy own = world->schema->tables[operation->table].strategy;
  Strategy chosen = operation->strategy == STRATEGY_NONE ? own : operation->strategy;
  int matched = 0;
  for (int i = 0; i < count; i++) {
    if (!hard && world->rows[rows[i]].state != ROW_LIVE) continue;
    matched++;
    spread(&plan, rows[i], hard ? FATE_DESTROY : fate_of_strategy(chosen));
  }
  step->prediction->counts.matched += matched;
  step->prediction->refusal = objection_to_call(operation, own, chosen, matched);
  if (step->prediction->refusal || matched == 0) return;
  check(&plan);
  if (step->prediction->refusal) return;
  int earlier_rows = count_rows(&step->prediction->counts);
  plan.deletion.action = join_action(step);
  carry_out(&plan, hard ? NONE : record_deletion(&plan));
  world->actions[plan.deletion.action].row_count +=
      count_rows(&step->prediction->counts) - earlier_rows;
}

void rules_free_key(Step *step, int holder) {
  World *world = step->world;
  Plan plan = {.step = step, .world = world, .deletion = {.log_id = NONE, .action = NONE}};
  world_edges(world, &plan.edges);
  spread(&plan, holder, FATE_TRASH);
  check(&plan);
  for (int i = 0; i < world->row_count; i++) {
    Fate fate = fate_of(&plan, i);
    if (fate == FATE_DESTROY || (fate == FATE_TRASH && world->rows[i].state == ROW_LIVE))
      step->prediction->refusal = "freeing the key would delete or destroy a row";
  }
  if (step->prediction->refusal) return;
  carry_out(&plan, record_deletion(&plan));
  for (int i = 0; i < world->row_count; i++) {
    if (fate_of(&plan, i) != FATE_NONE) world->rows[i].carrier = NONE;
  }
  step->prediction->frees_key = true;
}
