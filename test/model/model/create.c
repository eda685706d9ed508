/* The SQL that creates, relates and marks the tables of a schema. */
#include "test/model/model/create.h"

#include "test/model/model/spelling.h"

static const char *json_boolean(bool value) {
  return value ? "true" : "false";
}

static void append_slot(sqlite3_str *sql, const Schema *schema, int slot) {
  const Relation *relation = &schema->relations[slot];
  KeyKind kind = spell_slot_kind(schema, slot);
  for (int part = 0; part < spell_width(kind) && !relation->shares_key; part++) {
    const char *type = kind == KEY_TEXT || part == 1 ? " TEXT" : " INT";
    sqlite3_str_appendf(sql, ", %z%s", spell_column(schema, slot, part),
                        relation->untyped ? "" : type);
  }
  if (relation->polymorphic) sqlite3_str_appendf(sql, ", kind%d TEXT", slot);
}

static void append_foreign_key(sqlite3_str *sql, const Schema *schema, int slot) {
  static const char *const actions[] = {"CASCADE", "", "SET NULL", "RESTRICT", "NO ACTION"};
  const Relation *relation = &schema->relations[slot];
  KeyKind kind = spell_slot_kind(schema, slot);
  sqlite3_str_appendf(sql, ", FOREIGN KEY(%z) REFERENCES t%d(%z) ON DELETE %s",
                      spell_columns(schema, kind, slot), relation->parent,
                      spell_columns(schema, kind, NONE), actions[relation->declared]);
}

static char *create_table(const Schema *schema, int index) {
  static const char *const keys[] = {"id INTEGER PRIMARY KEY", "id TEXT PRIMARY KEY",
                                     "id INT, id_b TEXT", "id INT UNIQUE", "id INT"};
  const Table *table = &schema->tables[index];
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "CREATE TABLE t%d(tag INT, %s, slug INT%s, payload", index,
                      keys[table->key], table->slug == SLUG_FREE ? "" : " UNIQUE");
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (schema_has_slot(schema, index, slot)) append_slot(sql, schema, slot);
  }
  if (table->key == KEY_COMPOSITE) sqlite3_str_appendall(sql, ", PRIMARY KEY(id, id_b)");
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (schema_has_slot(schema, index, slot) && schema->relations[slot].foreign_key)
      append_foreign_key(sql, schema, slot);
  }
  sqlite3_str_appendall(sql, table->without_rowid ? ") WITHOUT ROWID" : ")");
  return text_finish(sql);
}

static void create_user_triggers(Product *product, int table) {
  static const char *const events[] = {"BEFORE DELETE", "AFTER DELETE", "AFTER UPDATE",
                                       "AFTER INSERT"};
  for (size_t i = 0; i < COUNT_OF(events); i++) {
    product_run(product, WITH_EXTENSION,
                text_format("CREATE TRIGGER user_%d_%d %s ON t%d BEGIN SELECT 1; END", table,
                            (int)i, events[i], table));
  }
}

static char *relate(const Schema *schema, int index) {
  static const char *const names[] = {"cascade", "hard", "set_null", "restrict", "nothing"};
  const Relation *relation = &schema->relations[index];
  KeyKind kind = spell_slot_kind(schema, relation->slot);
  char *columns = spell_column(schema, relation->slot, 0);
  if (kind == KEY_COMPOSITE)
    columns = text_format("[\"%z\",\"%z\"]", columns, spell_column(schema, relation->slot, 1));
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "SELECT tombstone_relate('t%d', '%z', 't%d', '{", relation->child,
                      columns, relation->parent);
  sqlite3_str_appendf(sql, "\"name\":\"relation%d\",\"on_delete\":\"%s\"", index,
                      names[relation->on_delete]);
  if (kind == KEY_UNIQUE) sqlite3_str_appendall(sql, ",\"parent_columns\":[\"id\"]");
  if (relation->polymorphic)
    sqlite3_str_appendf(sql, ",\"match\":{\"kind%d\":\"t%d\"}", relation->slot, relation->parent);
  sqlite3_str_appendall(sql, "}')");
  return text_finish(sql);
}

static char *enable(const Table *table, int index) {
  return text_format(
      "SELECT tombstone_enable('t%d', '{\"strategy\":\"%s\",\"cascade\":%s%s%s%s%s}')", index,
      STRATEGY_NAMES[table->strategy], json_boolean(table->cascade),
      table->guard_parents ? "" : ",\"guard_parents\":false",
      table->indexes ? "" : ",\"indexes\":false",
      table->shared_trash ? ",\"trash_table\":\"bin\"" : "",
      table->slug == SLUG_UNIQUE_LIVE ? ",\"unique\":\"live\"" : "");
}

static void relate_all(Product *product, const Schema *schema) {
  for (int i = 0; i < schema->relation_count; i++) {
    if (schema->relations[i].related) product_run(product, WITH_EXTENSION, relate(schema, i));
  }
}

void create_schema(Product *product, const Schema *schema, Random *random) {
  for (int i = 0; i < schema->table_count; i++) {
    product_run(product, WITH_EXTENSION, create_table(schema, i));
    if (schema->tables[i].user_triggers) create_user_triggers(product, i);
  }
  bool relate_first = random_chance(random, 50);
  if (relate_first) relate_all(product, schema);
  for (int i = 0; i < schema->table_count; i++) {
    if (schema->tables[i].strategy != STRATEGY_NONE)
      product_run(product, WITH_EXTENSION, enable(&schema->tables[i], i));
  }
  if (!relate_first) relate_all(product, schema);
  for (Side side = 0; side < SIDE_COUNT; side++) {
    product_run(product, side, text_format("PRAGMA foreign_keys = %d", schema->foreign_keys));
    product_run(product, side,
                text_format("PRAGMA recursive_triggers = %d", random_chance(random, 50)));
  }
}
