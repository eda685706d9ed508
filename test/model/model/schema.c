/* Draws random schemas. */
#include "test/model/model/schema.h"

static Strategy random_strategy(Random *random, Strategy favourite) {
  static const Strategy mixed[] = {STRATEGY_SOFT,  STRATEGY_SOFT,      STRATEGY_SOFT,
                                   STRATEGY_SOFT,  STRATEGY_TRASH,     STRATEGY_TRASH,
                                   STRATEGY_TRASH, STRATEGY_PERMANENT, STRATEGY_NONE};
  return favourite == STRATEGY_NONE ? RANDOM_ITEM(random, mixed) : favourite;
}

static Table random_table(Random *random, const Schema *schema, Strategy favourite) {
  static const KeyKind keys[] = {KEY_INTEGER, KEY_INTEGER, KEY_INTEGER,   KEY_INTEGER,
                                 KEY_TEXT,    KEY_TEXT,    KEY_COMPOSITE, KEY_COMPOSITE,
                                 KEY_UNIQUE,  KEY_ABSENT};
  static const SlugRule slugs[] = {SLUG_FREE, SLUG_FREE, SLUG_FREE, SLUG_UNIQUE, SLUG_UNIQUE_LIVE};
  Table table = {.key = RANDOM_ITEM(random, keys)};
  table.strategy = random_strategy(random, favourite);
  table.slug = RANDOM_ITEM(random, slugs);
  if (table.slug == SLUG_UNIQUE_LIVE &&
      (table.strategy != STRATEGY_SOFT || table.key == KEY_UNIQUE))
    table.slug = SLUG_UNIQUE;
  table.without_rowid =
      (table.key == KEY_TEXT || table.key == KEY_COMPOSITE) && random_chance(random, 50);
  table.shared_trash = random_chance(random, 35);
  table.cascade = schema->always_cascades || random_chance(random, 70);
  table.guard_parents = schema->always_cascades || random_chance(random, 85);
  table.indexes = random_chance(random, 85);
  table.user_triggers = random_chance(random, 15);
  return table;
}

static int random_parent(Random *random, const Schema *schema) {
  for (;;) {
    int table = (int)random_below(random, (size_t)schema->table_count);
    if (schema->tables[table].key != KEY_ABSENT) return table;
  }
}

static OnDelete random_on_delete(Random *random) {
  static const OnDelete kinds[] = {ON_CASCADE,  ON_CASCADE,  ON_CASCADE,  ON_CASCADE,
                                   ON_CASCADE,  ON_CASCADE,  ON_CASCADE,  ON_HARD,
                                   ON_SET_NULL, ON_SET_NULL, ON_RESTRICT, ON_NOTHING};
  return RANDOM_ITEM(random, kinds);
}

static bool can_share_key(const Schema *schema, const Relation *relation) {
  return relation->parent < relation->child && schema->tables[relation->child].key == KEY_INTEGER &&
         schema->tables[relation->parent].key == KEY_INTEGER &&
         relation->on_delete != ON_SET_NULL && relation->declared != ON_SET_NULL &&
         !relation->polymorphic && schema_key_relation(schema, relation->child) == NONE;
}

static Relation random_relation(Random *random, const Schema *schema) {
  static const OnDelete actions[] = {ON_CASCADE, ON_SET_NULL, ON_RESTRICT, ON_NOTHING};
  Relation relation = {.slot = schema->relation_count, .parent = random_parent(random, schema)};
  relation.child = (int)random_below(random, (size_t)schema->table_count);
  relation.on_delete = random_on_delete(random);
  relation.foreign_key = random_chance(random, 70);
  relation.related =
      !relation.foreign_key || relation.on_delete == ON_HARD || random_chance(random, 20);
  relation.declared = relation.related ? RANDOM_ITEM(random, actions) : relation.on_delete;
  relation.untyped = random_chance(random, 25);
  relation.polymorphic = !relation.foreign_key && random_chance(random, 40);
  relation.shares_key = can_share_key(schema, &relation) && random_chance(random, 30);
  return relation;
}

/* A second relation over the same columns, to another table with the same kind of key. */
static void add_twin(Random *random, Schema *schema, Relation twin) {
  int parent = random_parent(random, schema);
  if (parent == twin.parent || schema->tables[parent].key != schema->tables[twin.parent].key)
    return;
  twin.parent = parent;
  twin.on_delete = random_on_delete(random);
  schema->relations[schema->relation_count++] = twin;
}

Schema schema_random(Random *random) {
  static const Strategy favourites[] = {STRATEGY_NONE, STRATEGY_NONE, STRATEGY_NONE,
                                        STRATEGY_NONE, STRATEGY_SOFT, STRATEGY_TRASH};
  Schema schema = {.table_count = 2 + (int)random_below(random, MAX_TABLES - 1)};
  schema.foreign_keys = random_chance(random, 50);
  schema.always_cascades = random_chance(random, 35);
  Strategy favourite = RANDOM_ITEM(random, favourites);
  for (int i = 0; i < schema.table_count; i++)
    schema.tables[i] = random_table(random, &schema, favourite);
  /* There is always a table to delete from, and one to refer to. */
  if (schema.tables[0].strategy == STRATEGY_NONE) schema.tables[0].strategy = STRATEGY_SOFT;
  if (schema.tables[0].key == KEY_ABSENT) schema.tables[0].key = KEY_INTEGER;

  int wanted = schema.table_count - 1 + (int)random_below(random, 4);
  while (schema.relation_count < wanted) {
    Relation relation = random_relation(random, &schema);
    schema.relations[schema.relation_count++] = relation;
    if (relation.polymorphic) add_twin(random, &schema, relation);
  }
  return schema;
}

bool schema_has_slot(const Schema *schema, int table, int slot) {
  return slot < schema->relation_count && schema->relations[slot].child == table &&
         schema->relations[slot].slot == slot;
}

int schema_key_relation(const Schema *schema, int table) {
  for (int i = 0; i < schema->relation_count; i++) {
    if (schema->relations[i].child == table && schema->relations[i].shares_key) return i;
  }
  return NONE;
}

bool schema_frees_keys(const Table *table) {
  return table->slug == SLUG_UNIQUE_LIVE && table->key < KEY_UNIQUE;
}

bool schema_in_cycle(const Schema *schema, const Relation *relation) {
  bool beneath[MAX_TABLES] = {false};
  beneath[relation->child] = true;
  for (int pass = 0; pass < schema->table_count; pass++) {
    for (int i = 0; i < schema->relation_count; i++)
      beneath[schema->relations[i].child] |= beneath[schema->relations[i].parent];
  }
  return beneath[relation->parent];
}
