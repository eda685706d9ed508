#include "test/model/exact/schema.h"

static void add_link(Schema *schema, Random *random, int child, const char *column) {
  static const LinkKind kinds[] = {LINK_CASCADE,  LINK_CASCADE, LINK_CASCADE, LINK_SET_NULL,
                                   LINK_RESTRICT, LINK_TRIGGER, LINK_TRIGGER, LINK_LOOSE};
  bool to_itself = child == 0 || random_chance(random, 10);
  int parent = to_itself ? child : (int)random_below(random, (size_t)child);
  schema->links[schema->link_count++] = (Link){child, parent, column, RANDOM_ITEM(random, kinds)};
}

static bool cascades(const Link *link) {
  return link->kind == LINK_CASCADE || link->kind == LINK_TRIGGER;
}

/* If a trigger's stamp and a foreign key reach one row, an undone action still counts it as held.
 * A table's links are adjacent, and those of its descendants come later. */
static void keep_stamps_from_diamonds(Schema *schema) {
  int last_with_two = -1;
  for (int i = 1; i < schema->link_count; i++) {
    const Link *link = &schema->links[i];
    if (link[-1].child == link->child && cascades(link - 1) && cascades(link))
      last_with_two = link->child;
  }
  for (Link *link = schema->links; link < schema->links + schema->link_count; link++) {
    if (link->kind == LINK_TRIGGER && schema->soft[link->child] && link->child <= last_with_two)
      link->kind = LINK_LOOSE;
  }
}

Schema schema_random(Random *random) {
  static const size_t shares_of_soft[] = {0, 50, 100};
  Schema schema = {.table_count = 2 + (int)random_below(random, MAX_TABLES - 1)};
  size_t share = RANDOM_ITEM(random, shares_of_soft);
  for (int table = 0; table < schema.table_count; table++) {
    schema.soft[table] = random_chance(random, share);
    if (table > 0 || random_chance(random, 15)) add_link(&schema, random, table, "p");
    if (table > 0 && random_chance(random, 30)) add_link(&schema, random, table, "q");
  }
  keep_stamps_from_diamonds(&schema);
  return schema;
}

/* Only triggers write to `uuid`, `touched`, `latest` and the counters. */
static char *create_table(const Schema *schema, Random *random, int table) {
  static const char *const keys[][2] = {{"INTEGER PRIMARY KEY", ""},
                                        {"INTEGER PRIMARY KEY", ""},
                                        {"INT PRIMARY KEY", ""},
                                        {"INT PRIMARY KEY", " WITHOUT ROWID"},
                                        {"INT UNIQUE", ""}};
  static const char *const actions[] = {"CASCADE", "SET NULL", "NO ACTION"};
  const char *const *key = RANDOM_ITEM(random, keys);
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "CREATE TABLE t%d(id %s, p INT, q INT, body, uuid, touched, latest%s",
                      table, key[0], schema->soft[table] ? ", deleted_at TEXT" : "");
  for (int i = 0; i < schema->link_count; i++) {
    if (schema->links[i].parent == table) sqlite3_str_appendf(sql, ", n%d INT DEFAULT 0", i);
  }
  for (const Link *link = schema->links; link < schema->links + schema->link_count; link++) {
    if (link->child != table || link->kind >= LINK_TRIGGER) continue;
    sqlite3_str_appendf(sql, ",\n  FOREIGN KEY (%s) REFERENCES t%d(id) ON DELETE %s", link->column,
                        link->parent, actions[link->kind]);
  }
  sqlite3_str_appendf(sql, ")%s", key[1]);
  return text_finish(sql);
}

void schema_create(const Schema *schema, Random *random, TextList *script) {
  text_list_take(script, text_format("CREATE TABLE clock AS SELECT 0 AS now"));
  for (int table = 0; table < schema->table_count; table++)
    text_list_take(script, create_table(schema, random, table));
}

void schema_mark(const Schema *schema, TextList *script) {
  for (int table = 0; table < schema->table_count; table++) {
    text_list_take(
        script, text_format("SELECT tombstone_enable('t%d', '{%s}')", table,
                            schema->soft[table] ? "\"cascade\": true" : "\"strategy\": \"trash\""));
  }
}

char *schema_is_live(const Schema *schema, int table, const char *row) {
  return schema->soft[table] ? text_format("%s.deleted_at IS NULL", row) : text_format("1");
}
