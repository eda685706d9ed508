/* Random conditions, leaning towards the shapes that SQLite offers to xBestIndex. */
#include "test/model/differential/condition.h"

static const char *const COMPARISONS[] = {
    "=", "=", "=", "<", "<=", ">", ">=", "<>", "IS", "IS NOT"};

static void append(Scope *scope, const char *text) {
  sqlite3_str_appendall(scope->sql, text);
}

static bool chance(Scope *scope, size_t percent) {
  return random_chance(scope->random, percent);
}

static int below(Scope *scope, int limit) {
  return (int)random_below(scope->random, (size_t)limit);
}

void append_source(Scope *scope) {
  static const char *const suffixes[] = {"_live", "_live", "_all", "_trash"};
  const Table *table = &scope->tables[below(scope, TABLE_COUNT)];
  /* An unmarked table matters only next to a marked one. */
  if (table->strategy == STRATEGY_UNMARKED && chance(scope, 60)) table = &scope->tables[0];
  const char *suffix = RANDOM_ITEM(scope->random, suffixes);
  if (table->strategy == STRATEGY_UNMARKED) suffix = "";
  sqlite3_str_appendf(scope->sql, "%s%s AS s%d", table->name, suffix, scope->source_count);
  scope->sources[scope->source_count++] = (Source){table, suffix};
}

static void append_column_of(Scope *scope, int source_index) {
  const Source *source = &scope->sources[source_index];
  sqlite3_str_appendf(scope->sql, "s%d.", source_index);
  if (chance(scope, 8) && table_has_known_rowids(source->table, source->suffix)) {
    append(scope, "rowid");
  } else {
    sqlite3_str_appendf(scope->sql, "c%d", below(scope, source->table->column_count));
  }
}

static void maybe_append_collation(Scope *scope) {
  if (chance(scope, 10)) {
    sqlite3_str_appendf(scope->sql, " COLLATE %s", random_collation(scope->random));
  }
}

static void append_term_of(Scope *scope, int source_index) {
  append_column_of(scope, source_index);
  maybe_append_collation(scope);
}

void append_term(Scope *scope) {
  append_term_of(scope, below(scope, scope->source_count));
}

static void append_constant(Scope *scope) {
  int index = below(scope, (int)LITERAL_COUNT);
  if (chance(scope, 25)) {
    sqlite3_str_appendf(scope->sql, "?%d", index + 1);
  } else {
    append(scope, LITERALS[index]);
  }
}

/* What a column is compared with. A cast or a column brings an affinity, and a plus drops it. */
static void append_operand(Scope *scope) {
  static const char *const types[] = {"INTEGER", "TEXT", "REAL", "NUMERIC", "BLOB"};
  bool cast = chance(scope, 20) && !scope->sorts;
  if (cast) append(scope, "CAST(");
  if (chance(scope, 20)) {
    if (chance(scope, 20) || scope->sorts) append(scope, "+");
    append_column_of(scope, below(scope, scope->source_count));
  } else {
    append_constant(scope);
  }
  if (cast) sqlite3_str_appendf(scope->sql, " AS %s)", RANDOM_ITEM(scope->random, types));
  maybe_append_collation(scope);
}

static void append_operator(Scope *scope) {
  sqlite3_str_appendf(scope->sql, " %s ", RANDOM_ITEM(scope->random, COMPARISONS));
}

static void append_pair(Scope *scope, void (*append_part)(Scope *)) {
  append(scope, "(");
  append_part(scope);
  append(scope, ", ");
  append_part(scope);
  append(scope, ")");
}

void append_join_condition(Scope *scope) {
  int newest = scope->source_count - 1;
  int earlier = below(scope, newest);
  /* The left side's collation wins, so both orders matter. */
  bool newest_first = chance(scope, 50);
  append_term_of(scope, newest_first ? newest : earlier);
  if (chance(scope, 50)) {
    append(scope, " = ");
  } else {
    append_operator(scope);
  }
  if (scope->sorts) append(scope, "+");
  append_term_of(scope, newest_first ? earlier : newest);
}

static void append_comparison(Scope *scope) {
  bool column_first = chance(scope, 75);
  (column_first ? append_term : append_operand)(scope);
  append_operator(scope);
  (column_first ? append_operand : append_term)(scope);
}

static void append_row_comparison(Scope *scope) {
  append_pair(scope, append_term);
  append_operator(scope);
  append_pair(scope, append_operand);
}

static void append_null_test(Scope *scope) {
  append_term(scope);
  append(scope, chance(scope, 50) ? " IS NULL" : " IS NOT NULL");
}

static void append_between(Scope *scope) {
  append_term(scope);
  append(scope, chance(scope, 15) ? " NOT BETWEEN " : " BETWEEN ");
  append_operand(scope);
  append(scope, " AND ");
  append_operand(scope);
}

static void append_pattern_match(Scope *scope) {
  static const char *const patterns[] = {"LIKE 'a%'", "LIKE 'A'",      "LIKE '1%'", "LIKE '%b'",
                                         "LIKE '_'",  "NOT LIKE 'a%'", "GLOB 'a*'", "GLOB '1*'"};
  /* Never the rowid: SQLite 3.40 loses an outer join's rows over `rowid LIKE 'a%'`. */
  int source = below(scope, scope->source_count);
  int column = below(scope, scope->sources[source].table->column_count);
  sqlite3_str_appendf(scope->sql, "s%d.c%d %s", source, column,
                      RANDOM_ITEM(scope->random, patterns));
}

static void append_in_list(Scope *scope) {
  append_term(scope);
  append(scope, chance(scope, 15) ? " NOT IN (" : " IN (");
  int count = below(scope, 7);
  for (int i = 0; i < count; i++) {
    if (i > 0) append(scope, ", ");
    (chance(scope, 85) ? append_constant : append_operand)(scope);
  }
  append(scope, ")");
}

static void append_column(Scope *scope) {
  append_column_of(scope, below(scope, scope->source_count));
}

static void append_value_of(Scope *scope, int source_index) {
  append(scope, "+");
  append_column_of(scope, source_index);
}

/* Appends a SELECT of `width` results from one more table, or of count(*) if `width` is 0. */
static void append_select(Scope *scope, int width, void (*append_result)(Scope *, int),
                          bool correlated, int depth) {
  /* The table comes first so that the columns can be its own, but is written after them. */
  Scope inner = *scope;
  inner.sql = sqlite3_str_new(NULL);
  append_source(&inner);
  char *source = text_finish(inner.sql);
  inner.sql = scope->sql;

  append(scope, width ? "(SELECT " : "(SELECT count(*)");
  for (int i = 0; i < width; i++) {
    if (i > 0) append(scope, ", ");
    append_result(&inner, inner.source_count - 1);
  }
  sqlite3_str_appendf(scope->sql, " FROM %s", source);
  sqlite3_free(source);
  if (correlated) {
    append(scope, " WHERE ");
    append_join_condition(&inner);
  }
  if (chance(scope, 30)) {
    append(scope, correlated ? " AND " : " WHERE ");
    append_condition(&inner, depth - 1);
  }
  append(scope, ")");
}

static void append_subquery(Scope *scope, int width, bool correlated, int depth) {
  append_select(scope, width, append_term_of, correlated, depth);
}

/* SQLite tells a virtual table neither the collation of the subquery in an IN nor, for a row value,
 * its affinity (see docs/virtual-tables.md). So only a NOT IN, which is never handed down, brings
 * those. */
static void append_membership(Scope *scope, int width, int depth) {
  bool negated = chance(scope, 25);
  if (width == 1) {
    append_term(scope);
  } else {
    append_pair(scope, negated ? append_term : append_column);
  }
  append(scope, negated ? " NOT IN " : " IN ");
  append_select(scope, width,
                negated      ? append_term_of
                : width == 1 ? append_column_of
                             : append_value_of,
                width == 1 && chance(scope, 20), depth);
}

static void append_subquery_test(Scope *scope, int depth) {
  switch (below(scope, 6)) {
  case 0:
    append(scope, chance(scope, 30) ? "NOT EXISTS " : "EXISTS ");
    append_subquery(scope, 1, true, depth);
    break;
  case 1:
    append_term(scope);
    append_operator(scope);
    append_subquery(scope, 0, true, depth);
    break;
  case 2:
    append_membership(scope, 2, depth);
    break;
  default:
    append_membership(scope, 1, depth);
  }
}

void append_condition(Scope *scope, int depth) {
  static void (*const simple[])(Scope *) = {
      append_comparison, append_comparison,   append_comparison,     append_comparison,
      append_in_list,    append_in_list,      append_row_comparison, append_null_test,
      append_between,    append_pattern_match};
  if (depth > 0 && chance(scope, 35)) {
    append(scope, chance(scope, 10) ? "NOT (" : "(");
    append_condition(scope, depth - 1);
    append(scope, chance(scope, 50) ? " AND " : " OR ");
    append_condition(scope, depth - 1);
    append(scope, ")");
  } else if (depth > 0 && scope->source_count < MAX_SOURCES && chance(scope, 25)) {
    append_subquery_test(scope, depth);
  } else {
    RANDOM_ITEM(scope->random, simple)(scope);
  }
}
