/* Draws inserts, and updates of a reference or a key. */
#include "test/model/model/generate.h"

/* Few enough that keys are reused, and slugs collide. */
enum { KEY_RANGE = 10, SLUG_RANGE = 12 };

static int random_key(Random *random) {
  return 1 + (int)random_below(random, KEY_RANGE);
}

/* Mostly one that is free, unless a stamped row could give up its own. */
static int random_new_key(Random *random, const World *world, int table) {
  if (schema_frees_keys(&world->schema->tables[table]) && random_chance(random, 50)) {
    int holder = generate_row(random, world, table, 1U << ROW_STAMPED);
    if (holder != NONE) return world->rows[holder].key;
  }
  int key = random_key(random);
  for (int tries = 0; tries < 3 && world_find(world, table, key) != NONE; tries++)
    key = random_key(random);
  return key;
}

static int random_relation_of_slot(Random *random, const Schema *schema, int slot) {
  if (!schema->relations[slot].polymorphic) return slot;
  if (random_chance(random, 20)) return NONE;
  bool has_twin = slot + 1 < schema->relation_count && schema->relations[slot + 1].slot == slot;
  return has_twin && random_chance(random, 50) ? slot + 1 : slot;
}

static Link random_link(Random *random, const World *world, int slot) {
  const Schema *schema = world->schema;
  Link link = {0, random_relation_of_slot(random, schema, slot), NONE, NONE};
  if (link.relation == NONE || (!schema->always_cascades && random_chance(random, 2))) {
    link.key = random_key(random);
    return link;
  }
  const Relation *relation = &schema->relations[link.relation];
  bool blocks = relation->on_delete == ON_RESTRICT || relation->on_delete == ON_NOTHING;
  if (random_chance(random, blocks ? 50 : 15)) return link;
  bool unguarded =
      schema->always_cascades && schema->tables[relation->child].strategy == STRATEGY_NONE;
  unsigned states = !unguarded && random_chance(random, 8) ? ANY_PRESENT : ANY_LIVE;
  int parent = generate_row(random, world, relation->parent, states);
  if (parent != NONE) link.key = world->rows[parent].key;
  return link;
}

static bool generate_insert(Random *random, const World *world, Operation *operation) {
  const Schema *schema = world->schema;
  operation->table = (int)random_below(random, (size_t)schema->table_count);
  Row *row = &operation->values;
  *row = (Row){.table = operation->table, .state = ROW_LIVE, .carrier = NONE};
  row->key = random_new_key(random, world, row->table);
  if (random_chance(random, 50)) row->slug = 1 + (int)random_below(random, SLUG_RANGE);
  for (int slot = 0; slot < MAX_RELATIONS; slot++) {
    row->links[slot] = schema_has_slot(schema, row->table, slot) ? random_link(random, world, slot)
                                                                 : (Link){0, NONE, NONE, NONE};
  }
  int key_relation = schema_key_relation(schema, row->table);
  if (key_relation != NONE) row->key = row->links[key_relation].key;
  return row->key != 0 && world->row_count < MAX_ROWS;
}

static bool has_children(const World *world, int row) {
  Edges edges;
  world_edges(world, &edges);
  for (int i = 0; i < edges.count; i++) {
    if (edges.items[i].parent == row) return true;
  }
  return false;
}

/* The model has no ON UPDATE actions, so the key must be in no relation. */
static bool generate_key_change(Random *random, const World *world, Operation *operation) {
  int row = generate_row(random, world, operation->table, ANY_LIVE);
  if (row == NONE || has_children(world, row)) return false;
  if (schema_key_relation(world->schema, operation->table) != NONE) return false;
  operation->slot = NONE;
  operation->rows[operation->row_count++] = row;
  operation->values = world->rows[row];
  operation->values.key = random_new_key(random, world, operation->table);
  return true;
}

/* Only an update can close a cycle of rows. */
static bool generate_reassign(Random *random, const World *world, Operation *operation) {
  const Schema *schema = world->schema;
  const Relation *relation =
      &schema->relations[random_below(random, (size_t)schema->relation_count)];
  operation->table = relation->child;
  if (schema_frees_keys(&schema->tables[relation->child]) && random_chance(random, 50))
    return generate_key_change(random, world, operation);
  int row = generate_row(random, world, relation->child, ANY_LIVE);
  if (row == NONE || relation->shares_key) return false;
  Link link = random_link(random, world, relation->slot);
  const Link *old = &world->rows[row].links[relation->slot];
  operation->slot = relation->slot;
  operation->rows[operation->row_count++] = row;
  operation->values = world->rows[row];
  operation->values.links[relation->slot] = link;
  return link.key != 0 && (link.key != old->key || link.relation != old->relation);
}

bool generate_write(Random *random, const World *world, Operation *operation) {
  static const Route routes[] = {ROUTE_VIRTUAL, ROUTE_PLAIN};
  bool found = operation->verb == VERB_INSERT ? generate_insert(random, world, operation)
                                              : generate_reassign(random, world, operation);
  bool marked = world->schema->tables[operation->table].strategy != STRATEGY_NONE;
  operation->route = marked ? RANDOM_ITEM(random, routes) : ROUTE_PLAIN;
  return found && world->deletion_count < MAX_DELETIONS;
}
