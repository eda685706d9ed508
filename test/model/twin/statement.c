/* Draws INSERT, REPLACE, upsert, UPDATE and DELETE, over so few values that they often collide. */
#include "test/model/twin/statement.h"

enum { FIRST_INSERTS = 10, HIGHEST_ID = 9 };

typedef struct {
  Draw *draw;
  const Schema *schema;
  const Table *table;
  int table_number;
  int number;
  sqlite3_str *sql;
} Writer;

static void put(Writer *writer, const char *text) {
  sqlite3_str_appendall(writer->sql, text);
}

static void put_number(Writer *writer, size_t null_percent, int highest) {
  if (draw_chance(writer->draw, null_percent)) {
    put(writer, "NULL");
  } else {
    sqlite3_str_appendf(writer->sql, "%d", draw_between(writer->draw, 1, highest));
  }
}

static void put_id(Writer *writer) {
  /* A BEFORE trigger sees -1 for a rowid that is yet to be chosen. */
  static const char *const odd[] = {"-1", "-1", "0", "'3'", "2.0", "4611686018427387906"};
  const Table *table = writer->table;
  if (draw_feature(writer->draw, FAMILY_ROWIDS, 4)) {
    put(writer, DRAW_ITEM(writer->draw, odd));
  } else {
    put_number(writer, table->key == KEY_INTEGER || table->null_keys ? 30 : 2, HIGHEST_ID);
  }
}

static void put_a(Writer *writer) {
  bool spread = writer->table->unique_a || draw_chance(writer->draw, 20);
  put_number(writer, 5, spread ? HIGHEST_ID : 2);
}

static void put_b(Writer *writer) {
  static const char *const texts[] = {"'x'", "'X'", "'y'", "'Y'", "'z'", "'u'",
                                      "'v'", "'w'", "''",  "7",   "'7'", "NULL"};
  put(writer, DRAW_ITEM(writer->draw, texts));
}

static void put_parent(Writer *writer, int which) {
  int parent = writer->table->parents[which];
  if (parent == NO_PARENT || draw_chance(writer->draw, 25)) {
    put_number(writer, 60, HIGHEST_ID);
    return;
  }
  const char *column = writer->table->parent_columns[which];
  sqlite3_str_appendf(writer->sql, "(SELECT max(%s) FROM t%d WHERE %s <= %d)", column, parent,
                      column, draw_between(writer->draw, 1, HIGHEST_ID));
}

static void put_or_clause(Writer *writer) {
  static const char *const clauses[] = {" OR IGNORE", " OR FAIL", " OR ABORT", " OR ROLLBACK"};
  if (draw_feature(writer->draw, FAMILY_REPLACE, 15)) {
    put(writer, " OR REPLACE");
  } else if (draw_feature(writer->draw, FAMILY_OR, 30)) {
    put(writer, DRAW_ITEM(writer->draw, clauses));
  }
}

/* SQL leaves open the order in which an UPDATE meets its rows, and with it which of them collide.
 * So where order matters, `+` keeps indexes out, and both databases go by the key. */
static void put_where(Writer *writer, bool order_matters) {
  static const char *const tests[] = {"id >", "id % 3 = 1 AND c <", "a =", "c =", "c >", "p ="};
  if (draw_chance(writer->draw, 5)) return;
  if (draw_chance(writer->draw, 55)) {
    bool is_unique = writer->table->key == KEY_INTEGER || writer->table->key == KEY_NATURAL;
    sqlite3_str_appendf(writer->sql, " WHERE %sid = ", order_matters && !is_unique ? "+" : "");
    put_number(writer, 0, HIGHEST_ID);
    return;
  }
  sqlite3_str_appendf(writer->sql, " WHERE %s%s ", order_matters ? "+" : "",
                      DRAW_ITEM(writer->draw, tests));
  put_number(writer, 0, 6);
}

static bool draw_explicit_rowid(Writer *writer) {
  return writer->table->key != KEY_INTEGER && !writer->table->without_rowid &&
         draw_feature(writer->draw, FAMILY_ROWIDS, 10);
}

static void put_assignment(Writer *writer) {
  static const char *const relative[] = {"id = id + 1",  "id = id - 1", "a = a + 1",   "c = c + 1",
                                         "b = upper(b)", "id = id",     "p = q, q = p"};
  int choice = draw_between(writer->draw, 0, 7);
  if (choice == 0) {
    put(writer, draw_explicit_rowid(writer) ? "rowid = " : "id = ");
    put_id(writer);
  } else if (choice == 1) {
    put(writer, "a = ");
    put_a(writer);
  } else if (choice == 2) {
    put(writer, "b = ");
    put_b(writer);
  } else if (choice == 3) {
    put(writer, "c = ");
    put_number(writer, 10, 6);
  } else if (choice < 6) {
    put(writer, choice == 4 ? "p = " : "q = ");
    put_parent(writer, choice - 4);
  } else {
    put(writer, DRAW_ITEM(writer->draw, relative));
  }
}

static void put_row(Writer *writer, int row, bool with_rowid) {
  static const char *const notes[] = {"NULL", "1.5", "2.0", "3", "'3'", "x'6869'"};
  sqlite3_str_appendf(writer->sql, "%s('%d%c', ", row ? ",\n  " : "", writer->number, 'a' + row);
  put_id(writer);
  put(writer, ", ");
  put_a(writer);
  put(writer, ", ");
  put_b(writer);
  put(writer, ", ");
  put_number(writer, 10, 6);
  for (int which = 0; which < PARENT_COLUMNS; which++) {
    put(writer, ", ");
    put_parent(writer, which);
  }
  sqlite3_str_appendf(writer->sql, ", %s%s", DRAW_ITEM(writer->draw, notes),
                      with_rowid ? ", " : "");
  if (with_rowid) put_id(writer);
  put(writer, ")");
}

static void put_upsert(Writer *writer, const char *target) {
  static const char *const taken[] = {"b = excluded.b", "a = excluded.a, c = excluded.c",
                                      "id = excluded.id", "p = excluded.p, note = excluded.note"};
  sqlite3_str_appendf(writer->sql, "\n  ON CONFLICT %s%s", target, *target ? " " : "");
  if (draw_chance(writer->draw, 25)) {
    put(writer, "DO NOTHING");
    return;
  }
  put(writer, "DO UPDATE SET ");
  if (draw_chance(writer->draw, 65)) {
    put(writer, DRAW_ITEM(writer->draw, taken));
  } else {
    put_assignment(writer);
  }
  if (draw_chance(writer->draw, 20)) put(writer, " WHERE c < excluded.c");
}

/* No target comes twice, since that makes SQLite 3.40 corrupt an index. */
static void put_upserts(Writer *writer) {
  const Table *table = writer->table;
  int first = table->target_count ? draw_between(writer->draw, 0, table->target_count - 1) : 0;
  if (first + 1 < table->target_count && draw_chance(writer->draw, 25)) {
    put_upsert(writer, table->targets[first++]);
  }
  bool has_target = table->target_count && draw_chance(writer->draw, 75);
  put_upsert(writer, has_target ? table->targets[first] : "");
}

static void put_insert(Writer *writer) {
  if (draw_feature(writer->draw, FAMILY_REPLACE, 8)) {
    put(writer, "REPLACE");
  } else {
    put(writer, "INSERT");
    put_or_clause(writer);
  }
  sqlite3_str_appendf(writer->sql, " INTO t%d", writer->table_number);
  if (draw_chance(writer->draw, 8)) {
    /* The columns that it leaves out get their defaults. */
    sqlite3_str_appendf(writer->sql,
                        "(tag, id, a, c) SELECT '%d-' || tag, id + 1, a, c FROM t%d WHERE 1"
                        " ORDER BY tag LIMIT 3",
                        writer->number,
                        draw_between(writer->draw, 0, writer->schema->table_count - 1));
  } else {
    bool with_rowid = draw_explicit_rowid(writer);
    put(writer, with_rowid ? "(" COLUMNS ", rowid) VALUES " : "(" COLUMNS ") VALUES ");
    int rows = draw_chance(writer->draw, 65) ? 1 : draw_between(writer->draw, 2, 4);
    for (int row = 0; row < rows; row++)
      put_row(writer, row, with_rowid);
  }
  if (draw_feature(writer->draw, FAMILY_UPSERT, 25)) put_upserts(writer);
}

static void put_update(Writer *writer) {
  put(writer, "UPDATE");
  put_or_clause(writer);
  sqlite3_str_appendf(writer->sql, " t%d SET ", writer->table_number);
  put_assignment(writer);
  if (draw_chance(writer->draw, 25)) {
    put(writer, ", ");
    put_assignment(writer);
  }
  put_where(writer, true);
}

static void put_delete(Writer *writer) {
  sqlite3_str_appendf(writer->sql, "DELETE FROM t%d", writer->table_number);
  put_where(writer, false);
}

static Writer start_statement(Draw *draw, const Schema *schema, int number) {
  int table = draw_between(draw, 0, schema->table_count - 1);
  return (Writer){draw, schema, &schema->tables[table], table, number, sqlite3_str_new(NULL)};
}

char *statement_delete(Draw *draw, const Schema *schema) {
  Writer writer = start_statement(draw, schema, 0);
  put_delete(&writer);
  return text_finish(writer.sql);
}

char *statement_random(Draw *draw, const Schema *schema, int number) {
  Writer writer = start_statement(draw, schema, number);
  if (number < FIRST_INSERTS || draw_chance(draw, 55)) {
    put_insert(&writer);
  } else if (draw_chance(draw, 55)) {
    put_update(&writer);
  } else {
    put_delete(&writer);
  }
  if (draw_chance(draw, 25)) put(&writer, " RETURNING *");
  return text_finish(writer.sql);
}
