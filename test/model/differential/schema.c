/* Random tables, and random values for their columns. */
#include "test/model/differential/schema.h"

#include <string.h>

/* Few, so that they meet often, and chosen to be equal under one affinity or collation but not
 * under another. */
/* clang-format off */
const char *const LITERALS[] = {
    "NULL", "NULL", "NULL",
    "0", "1", "1", "2", "3", "10", "-1", "9007199254740993",
    "1.0", "1.5", "2.0", "-0.5", "9007199254740992.0",
    "''", "'1'", "'01'", "'1.0'", "'1 '", "'2'", "'10'", "'1e1'", "'1.5'",
    "'a'", "'A'", "'a '", "'ab'", "'aB'", "'b'", "'B'", "'\xc3\xa9'",
    "x''", "x'31'", "x'61'", "x'00ff'"};
/* clang-format on */
const size_t LITERAL_COUNT = COUNT_OF(LITERALS);

static const char *const TYPES[] = {"INTEGER", "INT",  "TEXT",    "TEXT", "VARCHAR(9)",
                                    "REAL",    "BLOB", "NUMERIC", ""};
static const char *const STRICT_TYPES[] = {"INTEGER", "INT", "TEXT", "REAL", "BLOB", "ANY", "ANY"};

const char *random_collation(Random *random) {
  static const char *const collations[] = {"NOCASE", "NOCASE", "RTRIM", "BINARY"};
  return RANDOM_ITEM(random, collations);
}

static Column random_column(Random *random, bool strict) {
  Column column = {.type = strict ? RANDOM_ITEM(random, STRICT_TYPES) : RANDOM_ITEM(random, TYPES)};
  if (random_chance(random, 35)) column.collation = random_collation(random);
  return column;
}

Table table_random(Random *random, const char *name, Strategy strategy) {
  static const char *const formulas[] = {"c1", "c0 || 'a'", "c1 + 1", "coalesce(c1, c0)"};
  static const int key_counts[] = {0, 1, 1, 1, 2, 2};
  Table table = {.name = name, .strategy = strategy};
  table.strict = random_chance(random, 20);
  table.key_count = RANDOM_ITEM(random, key_counts);
  table.without_rowid = table.key_count > 0 && random_chance(random, 30);
  table.column_count = 3 + (int)random_below(random, MAX_COLUMNS - 2);
  for (int i = 0; i < table.column_count; i++) {
    table.columns[i] = random_column(random, table.strict);
  }
  if (table.key_count == 1 && random_chance(random, 35)) table.columns[0].type = "INTEGER";
  if (random_chance(random, 30)) {
    Column *last = &table.columns[table.column_count - 1];
    last->formula = RANDOM_ITEM(random, formulas);
    last->stored = random_chance(random, 50);
    if (table.strict) last->type = "ANY";
    /* SQLite 3.40 turns a VIRTUAL column's 1.0 into 1 when it sorts. */
    if (text_equal(last->type, "REAL")) last->stored = true;
  }
  return table;
}

static bool key_is_rowid(const Table *table) {
  return table->key_count == 1 && !table->without_rowid &&
         text_equal(table->columns[0].type, "INTEGER");
}

bool table_has_known_rowids(const Table *table, const char *suffix) {
  if (table->strategy != STRATEGY_TRASH) return !table->without_rowid;
  return key_is_rowid(table) && text_equal(suffix, "_live");
}

char *table_create_sql(const Table *table, const char *suffix, bool with_key) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "CREATE TABLE %s%s(", table->name, suffix);
  for (int i = 0; i < table->column_count; i++) {
    const Column *column = &table->columns[i];
    sqlite3_str_appendf(sql, "c%d %s", i, column->type);
    if (column->collation) sqlite3_str_appendf(sql, " COLLATE %s", column->collation);
    if (column->formula) {
      sqlite3_str_appendf(sql, " AS (%s) %s", column->formula,
                          column->stored ? "STORED" : "VIRTUAL");
    }
    sqlite3_str_appendall(sql, ", ");
  }
  sqlite3_str_appendall(sql, "tag INTEGER");
  if (with_key && table->key_count > 0) {
    /* A composite key runs against the column order, to tell the two orders apart. */
    sqlite3_str_appendf(sql, ", PRIMARY KEY(%s)", table->key_count == 1 ? "c0" : "c1, c0");
  }
  sqlite3_str_appendall(sql, ")");
  bool without_rowid = with_key && table->without_rowid;
  if (without_rowid) sqlite3_str_appendall(sql, " WITHOUT ROWID");
  if (table->strict) sqlite3_str_appendall(sql, without_rowid ? ", STRICT" : " STRICT");
  return text_finish(sql);
}

char *table_random_index_sql(Random *random, const Table *table, int number) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "CREATE INDEX %s_index%d ON %s(", table->name, number, table->name);
  size_t parts = 1 + random_below(random, 3);
  unsigned used = 0;
  for (size_t i = 0; i < parts; i++) {
    int column = (int)random_below(random, (size_t)table->column_count);
    /* Through an index that repeats a column, SQLite 3.40 finds no row for (a, b) IN (...). */
    if (used >> column & 1) continue;
    used |= 1U << column;
    sqlite3_str_appendf(sql, "%sc%d", i ? ", " : "", column);
    if (random_chance(random, 25))
      sqlite3_str_appendf(sql, " COLLATE %s", random_collation(random));
    if (random_chance(random, 30)) sqlite3_str_appendall(sql, " DESC");
  }
  sqlite3_str_appendall(sql, random_chance(random, 10) ? ") WHERE c1 IS NOT NULL" : ")");
  return text_finish(sql);
}

char *table_writable_columns(const Table *table) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  for (int i = 0; i < table->column_count; i++) {
    if (!table->columns[i].formula) sqlite3_str_appendf(sql, "c%d, ", i);
  }
  sqlite3_str_appendall(sql, "tag");
  return text_finish(sql);
}

static bool fits_strict_type(const char *type, const char *literal) {
  bool is_blob = literal[0] == 'x';
  bool is_number = !is_blob && literal[0] != '\'';
  if (text_equal(type, "ANY")) return true;
  if (text_equal(type, "BLOB")) return is_blob;
  if (text_equal(type, "TEXT")) return !is_blob;
  return is_number && (text_equal(type, "REAL") || !strchr(literal, '.'));
}

const char *table_random_value(Random *random, const Table *table, int column) {
  bool is_key = column < table->key_count;
  bool is_typed = table->strict || (is_key && key_is_rowid(table));
  for (;;) {
    const char *literal = RANDOM_ITEM(random, LITERALS);
    if (text_equal(literal, "NULL")) {
      if (!is_key) return literal;
    } else if (!is_typed || fits_strict_type(table->columns[column].type, literal)) {
      return literal;
    }
  }
}
