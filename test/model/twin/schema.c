/* Draws tables, with their keys, constraints, indexes and foreign keys. */
#include "test/model/twin/schema.h"

static void add_target(Table *table, const char *target) {
  table->targets[table->target_count++] = target;
}

static const char *draw_conflict_clause(Draw *draw) {
  static const char *const clauses[] = {" ON CONFLICT IGNORE", " ON CONFLICT FAIL",
                                        " ON CONFLICT ROLLBACK", " ON CONFLICT ABORT"};
  if (!draw_feature(draw, FAMILY_CONFLICT, 25)) return "";
  return draw_feature(draw, FAMILY_REPLACE, 45) ? " ON CONFLICT REPLACE" : DRAW_ITEM(draw, clauses);
}

static Table draw_shape(Draw *draw) {
  Table table = {.key = KEY_INTEGER, .parents = {NO_PARENT, NO_PARENT}};
  if (draw_feature(draw, FAMILY_KEYLESS, 15)) {
    table.key = KEY_NONE;
  } else if (draw_feature(draw, FAMILY_NATURAL_KEYS, 45)) {
    table.key = draw_chance(draw, 55) ? KEY_NATURAL : KEY_COMPOSITE;
    table.without_rowid = draw_feature(draw, FAMILY_WITHOUT_ROWID, 50);
    table.null_keys = !table.without_rowid && draw_feature(draw, FAMILY_NULL_KEYS, 20);
  }
  table.unique_a = table.key != KEY_COMPOSITE && draw_feature(draw, FAMILY_UNIQUE, 35);
  table.generated = draw_feature(draw, FAMILY_GENERATED, 15);
  if (table.key != KEY_NONE) add_target(&table, table.key == KEY_COMPOSITE ? "(id, a)" : "(id)");
  if (table.unique_a) add_target(&table, "(a)");
  return table;
}

static void append_columns(sqlite3_str *sql, Draw *draw, const Schema *schema, const Table *table) {
  const char *link_type = schema->text_keys ? " TEXT" : " INT";
  sqlite3_str_appendall(sql, "tag TEXT, id ");
  if (table->key == KEY_INTEGER) {
    sqlite3_str_appendf(sql, "INTEGER PRIMARY KEY%s", draw_conflict_clause(draw));
    if (draw_chance(draw, 25)) sqlite3_str_appendall(sql, " AUTOINCREMENT");
  } else {
    sqlite3_str_appendall(sql, schema->text_keys ? "TEXT" : "INT");
    if (table->key != KEY_NONE && !table->null_keys) sqlite3_str_appendall(sql, " NOT NULL");
  }
  sqlite3_str_appendall(sql, ", a INT");
  if (table->key == KEY_COMPOSITE && !table->null_keys) sqlite3_str_appendall(sql, " NOT NULL");
  if (table->unique_a) sqlite3_str_appendf(sql, " UNIQUE%s", draw_conflict_clause(draw));
  sqlite3_str_appendf(sql, ", b TEXT%s", draw_chance(draw, 30) ? " COLLATE NOCASE" : "");
  if (draw_chance(draw, 25)) {
    sqlite3_str_appendf(sql, " NOT NULL%s", draw_conflict_clause(draw));
    if (draw_chance(draw, 70)) sqlite3_str_appendall(sql, " DEFAULT 'x'");
  }
  sqlite3_str_appendf(sql, ", c INT%s", draw_chance(draw, 15) ? " CHECK (c <> 4)" : "");
  sqlite3_str_appendf(sql, ", p%s", draw_chance(draw, 85) || schema->text_keys ? link_type : "");
  sqlite3_str_appendf(sql, "%s, q%s, note, uuid, touched, latest, n INT DEFAULT 0",
                      draw_chance(draw, 25) ? " DEFAULT 1" : "", link_type);
  if (table->generated) {
    sqlite3_str_appendf(sql, ", g AS (id %% 5 + c)%s", draw_chance(draw, 50) ? " STORED" : "");
  }
}

static void append_constraints(sqlite3_str *sql, Draw *draw, Table *table) {
  static const char *const uniques[] = {"(b)", "(b, c)", "(p, c)"};
  if (table->key == KEY_NATURAL || table->key == KEY_COMPOSITE) {
    sqlite3_str_appendf(sql, ", PRIMARY KEY %s%s", table->targets[0], draw_conflict_clause(draw));
  }
  if (draw_feature(draw, FAMILY_UNIQUE, 25)) {
    const char *columns = DRAW_ITEM(draw, uniques);
    sqlite3_str_appendf(sql, ", UNIQUE %s%s", columns, draw_conflict_clause(draw));
    add_target(table, columns);
  }
}

static const char *draw_action(Draw *draw) {
  if (draw_feature(draw, FAMILY_SET_NULL, 25)) {
    return draw_chance(draw, 65) ? "SET NULL" : "SET DEFAULT";
  }
  if (draw_feature(draw, FAMILY_RESTRICT, 30)) {
    return draw_chance(draw, 50) ? "RESTRICT" : "NO ACTION";
  }
  return "CASCADE";
}

static int draw_parent(Draw *draw, const Schema *schema, int child) {
  if (!draw_feature(draw, FAMILY_FOREIGN_KEYS, 55)) return NO_PARENT;
  if (draw_feature(draw, FAMILY_SELF, 15)) return child;
  if (child + 1 < schema->table_count && draw_feature(draw, FAMILY_CYCLES, 20)) {
    return draw_between(draw, child + 1, schema->table_count - 1);
  }
  return child > 0 ? draw_between(draw, 0, child - 1) : NO_PARENT;
}

static void append_foreign_key(sqlite3_str *sql, Draw *draw, Schema *schema, int child, int which) {
  int number = draw_parent(draw, schema, child);
  if (number == NO_PARENT) return;
  const Table *parent = &schema->tables[number];
  bool by_unique = parent->unique_a && (parent->key == KEY_NONE || draw_chance(draw, 25));
  if (parent->key == KEY_NONE && !by_unique) return;
  schema->has_cycle |= number >= child;
  schema->tables[child].parents[which] = number;
  schema->tables[child].parent_columns[which] = by_unique ? "a" : "id";
  const char *column = which ? "q" : "p";
  /* One to one: the child's key is its parent's. */
  if (number < child && draw_chance(draw, 8) && !schema->text_keys) column = "id";
  const char *action = draw_action(draw);
  if (number >= child && !schema->any_order && text_equal(action, "CASCADE")) action = "NO ACTION";
  /* A child may then reach the trash with a default that is no row's key, and cannot return. */
  if (number == child && text_equal(action, "SET DEFAULT")) draw->without |= 1U << FAMILY_UNDO;
  sqlite3_str_appendf(sql, ",\n  FOREIGN KEY (%s%s) REFERENCES t%d%s ON DELETE %s", column,
                      parent->key == KEY_COMPOSITE ? ", a" : "", number, by_unique ? "(a)" : "",
                      action);
  if (draw_feature(draw, FAMILY_ON_UPDATE, 45)) {
    sqlite3_str_appendf(sql, " ON UPDATE %s", draw_action(draw));
  }
  if (draw_feature(draw, FAMILY_DEFERRED, 20)) {
    sqlite3_str_appendall(sql, " DEFERRABLE INITIALLY DEFERRED");
  }
}

static void add_indexes(TextList *definitions, Draw *draw, Table *table, int number) {
  static const char *const partial[] = {"(b) WHERE c > 2", "(c) WHERE p IS NOT NULL",
                                        "(a, b) WHERE q IS NULL"};
  static const char *const expressions[] = {"(lower(b))", "(a + c)", "(ifnull(p, 0), b)",
                                            "(b COLLATE NOCASE, c DESC)"};
  int first = table->target_count;
  if (draw_feature(draw, FAMILY_UNIQUE, 10)) add_target(table, "(c, a)");
  if (draw_feature(draw, FAMILY_PARTIAL, 25)) add_target(table, DRAW_ITEM(draw, partial));
  if (draw_feature(draw, FAMILY_EXPRESSION, 20)) add_target(table, DRAW_ITEM(draw, expressions));
  if (table->generated && draw_feature(draw, FAMILY_UNIQUE, 50)) add_target(table, "(g)");
  for (int i = first; i < table->target_count; i++) {
    text_list_take(definitions, text_format("CREATE UNIQUE INDEX t%d_unique%d ON t%d%s", number, i,
                                            number, table->targets[i]));
  }
  if (draw_chance(draw, 40)) {
    text_list_take(definitions, text_format("CREATE INDEX t%d_p ON t%d(p)", number, number));
  }
}

/* On a cycle of cascades, rows leave in another order than SQLite's. So a round
 * either has no such cycle, or nothing that could tell the order. */
Schema schema_random(Draw *draw, TextList *definitions) {
  Schema schema = {.table_count = draw_between(draw, 1, MAX_TABLES)};
  schema.text_keys = draw_chance(draw, 30);
  schema.any_order = draw_feature(draw, FAMILY_CYCLES, 20);
  if (schema.any_order) {
    draw->without |= 1U << FAMILY_AUDIT | 1U << FAMILY_TRIGGERS | 1U << FAMILY_RAISE |
                     1U << FAMILY_RESTRICT | 1U << FAMILY_SET_NULL | 1U << FAMILY_STAMPS |
                     1U << FAMILY_COUNTERS | 1U << FAMILY_CHECKS;
  }
  for (int i = 0; i < schema.table_count; i++)
    schema.tables[i] = draw_shape(draw);
  for (int i = 0; i < schema.table_count; i++) {
    Table *table = &schema.tables[i];
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "CREATE TABLE t%d(", i);
    append_columns(sql, draw, &schema, table);
    append_constraints(sql, draw, table);
    for (int which = 0; which < PARENT_COLUMNS; which++)
      append_foreign_key(sql, draw, &schema, i, which);
    sqlite3_str_appendf(sql, ")%s", table->without_rowid ? " WITHOUT ROWID" : "");
    text_list_take(definitions, text_finish(sql));
    add_indexes(definitions, draw, table, i);
  }
  return schema;
}
