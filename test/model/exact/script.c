#include "test/model/exact/script.h"

#include "test/model/common/rehearsal.h"
#include "test/model/exact/triggers.h"

enum { HIGHEST_ID = 12, ROWS_PER_TABLE = 7, EPISODES = 20, LONGEST_TRANSACTION = 4 };

typedef struct {
  Random *random;
  Schema schema;
  TextList script;
} Writer;

static int draw_up_to(Writer *writer, int highest) {
  return 1 + (int)random_below(writer->random, (size_t)highest);
}

static void add(Writer *writer, const char *prefix, char *sql) {
  text_list_take(&writer->script, text_format("%s%z", prefix, sql));
}

static char *draw_parent(Writer *writer, int table, const char *column) {
  const Schema *schema = &writer->schema;
  for (const Link *link = schema->links; link < schema->links + schema->link_count; link++) {
    if (link->child != table || !text_equal(link->column, column)) continue;
    if (random_chance(writer->random, 15)) break;
    const char *order = random_chance(writer->random, 20) ? " DESC" : "";
    return text_format("(SELECT id FROM t%d x WHERE %z AND id >= %d ORDER BY id%s)", link->parent,
                       schema_is_live(schema, link->parent, "x"),
                       draw_up_to(writer, HIGHEST_ID / 2), order);
  }
  return text_format("NULL");
}

static void add_insert(Writer *writer, int table) {
  static const char *const bodies[] = {"'red fox'", "'blue'", "7", "'7'", "2.0", "NULL"};
  int id = draw_up_to(writer, HIGHEST_ID);
  char *p = draw_parent(writer, table, "p");
  char *q = draw_parent(writer, table, "q");
  const char *body = RANDOM_ITEM(writer->random, bodies);
  add(writer, random_chance(writer->random, 50) ? PLAIN : "",
      text_format("INSERT INTO t%d(id, p, q, body) VALUES (%d, %z, %z, %s)", table, id, p, q,
                  body));
}

static char *draw_condition(Writer *writer) {
  static const char *const tests[] = {"id =", "id % 4 + 1 =", "id >", "id <", "p ="};
  if (random_chance(writer->random, 10)) return text_format("1");
  const char *test = RANDOM_ITEM(writer->random, tests);
  return text_format("%s %d", test, draw_up_to(writer, HIGHEST_ID / 2));
}

static char *draw_deletion(Writer *writer, bool plain) {
  int table = draw_up_to(writer, writer->schema.table_count) - 1;
  bool soft = writer->schema.soft[table];
  char *condition = draw_condition(writer);
  const char *options =
      soft && random_chance(writer->random, 15) ? ", '{\"strategy\": \"trash\"}'" : "";
  switch (plain ? 0 : draw_up_to(writer, 4)) {
  case 1:
    return text_format("DELETE FROM t%d_live WHERE %z", table, condition);
  case 2:
    return text_format("SELECT tombstone_delete_many('t%d', _key%s) FROM t%d_live WHERE %z", table,
                       options, table, condition);
  case 3:
    return text_format("SELECT tombstone_delete('t%d', (SELECT _key FROM t%d_live WHERE %z)%s)",
                       table, table, condition, options);
  default:
    if (!soft) return text_format("DELETE FROM t%d WHERE %z", table, condition);
    return text_format(
        "UPDATE t%d SET deleted_at = strftime('%%Y-%%m-%%dT%%H:%%M:%%fZ')"
        " WHERE deleted_at IS NULL AND %z",
        table, condition);
  }
}

static void add_transaction(Writer *writer) {
  add(writer, DELETING, text_format("BEGIN"));
  for (int left = 1 + draw_up_to(writer, LONGEST_TRANSACTION - 1); left > 0; left--) {
    bool taken_back = random_chance(writer->random, 15);
    if (taken_back) add(writer, DELETING, text_format("SAVEPOINT s"));
    add(writer, DELETING, draw_deletion(writer, false));
    if (taken_back) add(writer, DELETING, text_format("ROLLBACK TO s"));
  }
  add(writer, DELETING, text_format("COMMIT"));
}

static void add_action(Writer *writer) {
  if (random_chance(writer->random, 30)) {
    add_transaction(writer);
    return;
  }
  bool plain = random_chance(writer->random, 30);
  add(writer, plain ? PLAIN DELETING : DELETING, draw_deletion(writer, plain));
}

static void add_rehearsal(Writer *writer) {
  int depth = random_chance(writer->random, 65) ? 1 : draw_up_to(writer, MAX_NESTED_REHEARSALS);
  for (int i = 0; i < depth; i++) {
    add(writer, "", text_format(REMEMBER));
    add_action(writer);
  }
  bool at_once = random_chance(writer->random, depth > 1 ? 40 : 5);
  for (int i = 0; i < (at_once ? 1 : depth); i++)
    add(writer, "", text_format("%s", at_once ? UNDO_SINCE : UNDO_ACTION));
}

static void add_definitions(Writer *writer) {
  TextList after_marking = {0};
  schema_create(&writer->schema, writer->random, &writer->script);
  triggers_random(&writer->schema, writer->random, &writer->script, &after_marking);
  schema_mark(&writer->schema, &writer->script);
  for (size_t i = 0; i < after_marking.count; i++)
    add(writer, "", text_format("%s", after_marking.items[i]));
  text_list_clear(&after_marking);
  if (!random_chance(writer->random, 25)) return;
  add(writer, "", text_format("PRAGMA recursive_triggers = ON"));
  add(writer, PLAIN, text_format("PRAGMA recursive_triggers = ON"));
}

TextList script_random(Random *random) {
  Writer writer = {.random = random, .schema = schema_random(random)};
  int tables = writer.schema.table_count;
  add_definitions(&writer);
  for (int i = 0; i < tables * ROWS_PER_TABLE; i++)
    add_insert(&writer, i / ROWS_PER_TABLE);
  for (int i = 0; i < EPISODES; i++) {
    add_rehearsal(&writer);
    if (!random_chance(random, 20)) continue;
    /* This one stays, so that later undos meet older deletions and keys that are used again. */
    add_action(&writer);
    for (int j = 0; j < ROWS_PER_TABLE; j++)
      add_insert(&writer, draw_up_to(&writer, tables) - 1);
  }
  return writer.script;
}
