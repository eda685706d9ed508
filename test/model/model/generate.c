/* Draws deletes, restores and undos. */
#include "test/model/model/generate.h"

enum { MAX_NAMED = 4 };

Operation operation_new(Verb verb) {
  return (Operation){
      .verb = verb, .deletion = NONE, .skipped_table = NONE, .skipped_relation = NONE};
}

int generate_row(Random *random, const World *world, int table, unsigned states) {
  int candidates[MAX_ROWS];
  size_t count = 0;
  for (int i = 0; i < world->row_count; i++) {
    const Row *row = &world->rows[i];
    if ((table == NONE || row->table == table) && (states & 1U << row->state))
      candidates[count++] = i;
  }
  return count ? candidates[random_below(random, count)] : NONE;
}

static bool same_key(const Schema *schema, const SeenRow *left, const SeenRow *right) {
  if (left->state == ROW_GONE || right->state == ROW_GONE || left->table != right->table)
    return false;
  return schema->tables[left->table].key >= KEY_UNIQUE ? left->rowid == right->rowid
                                                       : left->key == right->key;
}

/* Whether a call that gives their common key could mean `rival` rather than `row`. */
static bool outranks(const Operation *operation, const Row *rival, const Row *row) {
  if (operation->verb == VERB_DELETE) return rival->state == ROW_LIVE;
  bool moved_later =
      rival->state == ROW_TRASHED && row->state == ROW_TRASHED && rival->mover >= row->mover;
  if (operation->verb == VERB_HARD_DELETE) return row_in_place(rival) || moved_later;
  if (!row_deleted(rival)) return false;
  if (operation->deletion != NONE) return rival->deletion == operation->deletion;
  return !row_deleted(row) || moved_later || rival->deletion >= row->deletion;
}

static bool can_name(const World *world, const Sight *sight, const Operation *operation, int row) {
  const Row *own = &world->rows[row];
  for (int i = 0; i < operation->row_count; i++) {
    if (operation->rows[i] == row) return false;
  }
  if (operation->route == ROUTE_PLAIN)
    return own->state == (operation->verb == VERB_DELETE ? ROW_LIVE : ROW_STAMPED);
  for (int i = 0; i < world->row_count && operation->route != ROUTE_VIRTUAL; i++) {
    if (i != row && same_key(world->schema, &sight->rows[i], &sight->rows[row]) &&
        outranks(operation, &world->rows[i], own)) {
      return false;
    }
  }
  return true;
}

static bool names_reused_key(const World *world, const Sight *sight, const Operation *operation,
                             unsigned states) {
  for (int i = 0; i < operation->row_count; i++) {
    int named = operation->rows[i];
    if (!(states & 1U << world->rows[named].state)) continue;
    for (int j = 0; j < world->row_count; j++) {
      if (j != named && world->rows[j].state == ROW_TRASHED &&
          same_key(world->schema, &sight->rows[j], &sight->rows[named])) {
        return true;
      }
    }
  }
  return false;
}

static void name_rows(Random *random, const World *world, const Sight *sight, Operation *operation,
                      int row, unsigned states) {
  bool many = operation->route == ROUTE_AGGREGATE ||
              (operation->route != ROUTE_FUNCTION && operation->verb == VERB_DELETE &&
               random_chance(random, 30));
  for (int i = 0; i < (many ? MAX_NAMED : 1) && row != NONE; i++) {
    if (can_name(world, sight, operation, row)) operation->rows[operation->row_count++] = row;
    row = generate_row(random, world, operation->table, states);
  }
}

static void choose_skip(Random *random, const Schema *schema, Operation *operation) {
  if (schema->always_cascades || !random_chance(random, 15)) return;
  int index = (int)random_below(random, (size_t)schema->relation_count);
  if (schema->relations[index].related && random_chance(random, 50)) {
    operation->skipped_relation = index;
  } else {
    operation->skipped_table = schema->relations[index].child;
  }
}

static void choose_delete_options(Random *random, const Schema *schema, Operation *operation) {
  if (operation->route <= ROUTE_AGGREGATE) choose_skip(random, schema, operation);
  if (operation->route == ROUTE_PLAIN || operation->verb == VERB_HARD_DELETE) return;
  if (random_chance(random, 25))
    operation->cascade =
        schema->always_cascades || random_chance(random, 50) ? OPTION_ON : OPTION_OFF;
  if (random_chance(random, 15))
    operation->strategy = random_chance(random, 80) ? STRATEGY_TRASH : STRATEGY_PERMANENT;
}

static void choose_restore_options(Random *random, const Row *row, Operation *operation) {
  if (operation->route > ROUTE_AGGREGATE) return;
  if (random_chance(random, 20)) operation->cascade = OPTION_OFF;
  operation->parents = random_chance(random, 30);
  operation->fail_on_key_conflict = random_chance(random, 10);
  if (operation->route == ROUTE_FUNCTION && row_deleted(row) && random_chance(random, 25))
    operation->deletion = row->deletion;
}

static Route random_route(Random *random, Verb verb, const Table *table) {
  static const Route routes[] = {ROUTE_FUNCTION,  ROUTE_FUNCTION, ROUTE_FUNCTION, ROUTE_AGGREGATE,
                                 ROUTE_AGGREGATE, ROUTE_VIRTUAL,  ROUTE_PLAIN,    ROUTE_PLAIN};
  Route route = RANDOM_ITEM(random, routes);
  if (table->strategy == STRATEGY_NONE) return ROUTE_FUNCTION;
  return verb == VERB_HARD_DELETE && route > ROUTE_AGGREGATE ? ROUTE_FUNCTION : route;
}

static bool generate_on_rows(Random *random, const World *world, const Sight *sight,
                             Operation *operation) {
  bool restores = operation->verb == VERB_RESTORE;
  unsigned states = restores ? ANY_DELETED : ANY_LIVE;
  if (operation->verb == VERB_HARD_DELETE || random_chance(random, 5)) states = ANY_PRESENT;
  int row = generate_row(random, world, NONE, states);
  if (row == NONE) return false;
  operation->table = world->rows[row].table;
  const Table *table = &world->schema->tables[operation->table];
  if (table->strategy == STRATEGY_NONE && operation->verb != VERB_HARD_DELETE &&
      random_chance(random, 90)) {
    return false;
  }
  operation->route = random_route(random, operation->verb, table);
  operation->dry_run = operation->route <= ROUTE_AGGREGATE && random_chance(random, 8);
  if (restores) {
    choose_restore_options(random, &world->rows[row], operation);
  } else {
    choose_delete_options(random, world->schema, operation);
  }
  name_rows(random, world, sight, operation, row, states);
  operation->names_reused_key = names_reused_key(world, sight, operation, ANY_PRESENT);
  operation->names_reused_live_key = names_reused_key(world, sight, operation, ANY_LIVE);
  return operation->row_count > 0 && world->deletion_count + MAX_NAMED <= MAX_DELETIONS &&
         world->action_count < MAX_DELETIONS;
}

static bool generate_undo(Random *random, const World *world, Operation *operation) {
  int row = generate_row(random, world, NONE, ANY_DELETED);
  if (row == NONE && random_chance(random, 90)) return false;
  if (row == NONE || random_chance(random, 20)) return true;
  operation->deletion = random_chance(random, 5)
                            ? (int)random_below(random, (size_t)world->deletion_count)
                            : world->rows[row].deletion;
  operation->fail_on_key_conflict = random_chance(random, 10);
  operation->dry_run = random_chance(random, 8);
  operation->skips_conflicts = !operation->dry_run && random_chance(random, 25);
  return world->deletions[operation->deletion].log_id != NONE;
}

static bool generate_for_verb(Random *random, const World *world, const Sight *sight,
                              Operation *operation) {
  switch (operation->verb) {
  case VERB_INSERT:
  case VERB_REASSIGN:
    return generate_write(random, world, operation);
  case VERB_UNDO:
  case VERB_UNDO_ACTION:
    return generate_undo(random, world, operation);
  case VERB_VACUUM:
    operation->route = random_chance(random, 50) ? ROUTE_PLAIN : ROUTE_FUNCTION;
    return !world->in_transaction;
  default:
    return generate_on_rows(random, world, sight, operation);
  }
}

bool generate(Random *random, const World *world, const Sight *sight, Verb verb,
              Operation *operation) {
  *operation = operation_new(verb);
  if (!generate_for_verb(random, world, sight, operation)) return false;
  if (world->in_transaction) return true;
  operation->in_transaction = verb != VERB_VACUUM && random_chance(random, 25);
  operation->without_extension = operation->route == ROUTE_PLAIN && random_chance(random, 75);
  return true;
}
