/* Hands an operation to its rules, and holds the few for inserts and updates. */
#include "test/model/model/rules.h"

static bool trash_holds(const World *world, int table, int key) {
  for (int i = 0; i < world->row_count; i++) {
    const Row *row = &world->rows[i];
    if (row->table == table && row->key == key && row->state == ROW_TRASHED) return true;
  }
  return false;
}

static void check_new_reference(Step *step, const Link *link) {
  if (link->relation == NONE || link->key == 0) return;
  const World *world = step->world;
  const Relation *relation = &world->schema->relations[link->relation];
  const Table *child = &world->schema->tables[relation->child];
  int parent = world_find(world, relation->parent, link->key);
  bool deleted = parent == NONE ? trash_holds(world, relation->parent, link->key)
                                : row_deleted(&world->rows[parent]);
  if (deleted && child->strategy != STRATEGY_NONE && child->guard_parents)
    step->prediction->refusal = "a new reference to a deleted parent";
}

/* SQLite looks at the end of the statement. */
static bool breaks_foreign_key(const World *world) {
  for (int i = 0; i < world->row_count && world->schema->foreign_keys; i++) {
    for (int slot = 0; slot < MAX_RELATIONS && row_in_place(&world->rows[i]); slot++) {
      if (world->schema->relations[slot].foreign_key &&
          world_lacks_parent(world, &world->rows[i].links[slot]))
        return true;
    }
  }
  return false;
}

/* The stamped row that must give up its primary key for this write, or NONE. */
static int key_holder(const World *world, const Operation *operation) {
  const Table *table = &world->schema->tables[operation->table];
  if (operation->route != ROUTE_VIRTUAL || !schema_frees_keys(table)) return NONE;
  int holder = world_find(world, operation->table, operation->values.key);
  return holder != NONE && world->rows[holder].state == ROW_STAMPED ? holder : NONE;
}

void rules_write(Step *step) {
  const Operation *operation = step->operation;
  World *world = step->world;
  bool inserts = operation->verb == VERB_INSERT;
  int holder = key_holder(world, operation);
  if (holder != NONE) rules_free_key(step, holder);
  /* The new row must not stand in as the parent of a child that stayed behind. */
  if (breaks_foreign_key(world)) step->prediction->refusal = "the key's holder has a child";
  int row = inserts ? world->row_count++ : operation->rows[0];
  if (!inserts && operation->slot == NONE) {
    world->rows[row].key = operation->values.key;
  } else {
    world->rows[row] = operation->values;
  }
  if (world_has_duplicate(world, row)) step->prediction->refusal = "a duplicate";
  for (int slot = 0; slot < MAX_RELATIONS; slot++) {
    if (inserts || slot == operation->slot)
      check_new_reference(step, &world->rows[row].links[slot]);
  }
}

static void apply_to_rows(Step *step, void (*rule)(Step *, const int *, int)) {
  const Operation *operation = step->operation;
  if (operation->route != ROUTE_PLAIN) {
    rule(step, operation->rows, operation->row_count);
    return;
  }
  for (int i = 0; i < operation->row_count && !step->prediction->refusal; i++)
    rule(step, &operation->rows[i], 1);
}

void rules_apply(World *world, const Operation *operation, const Sight *before, const Sight *after,
                 Prediction *prediction) {
  *prediction = (Prediction){0};
  Step step = {world, operation, before, after, prediction, 0};
  if (!world->in_transaction) world->action_is_open = false;
  switch (operation->verb) {
  case VERB_INSERT:
  case VERB_REASSIGN:
    rules_write(&step);
    break;
  case VERB_DELETE:
  case VERB_HARD_DELETE:
    apply_to_rows(&step, rules_delete);
    break;
  case VERB_RESTORE:
  case VERB_UNDO:
  case VERB_UNDO_ACTION:
    apply_to_rows(&step, rules_restore);
    break;
  default:
    break;
  }
  if (breaks_foreign_key(world)) prediction->refusal = "it breaks a foreign key";
}
