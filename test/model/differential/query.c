/* Random SELECT statements. Each shape selects only what its ORDER BY, LIMIT or grouping leaves no
 * freedom about, and says in the Query what freedom remains. */
#include "test/model/differential/query.h"

#include "test/model/differential/condition.h"

enum { FIRST_VERSION_WITH_RIGHT_JOIN = 3039000 };

typedef struct {
  Scope scope;
  char *from;     /* With the WHERE clause. */
  TextList terms; /* What to select, sort by or group by. */
} Parts;

static const char *random_join(Random *random) {
  static const char *const joins[] = {"JOIN", "JOIN", "CROSS JOIN", "LEFT JOIN", "LEFT JOIN"};
  bool outer = random_chance(random, 20);
  bool full = random_chance(random, 50);
  const char *join = RANDOM_ITEM(random, joins);
  if (!outer || sqlite3_libversion_number() < FIRST_VERSION_WITH_RIGHT_JOIN) return join;
  return full ? "FULL JOIN" : "RIGHT JOIN";
}

static void append_from(Scope *scope) {
  static const int join_counts[] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2};
  sqlite3_str_appendall(scope->sql, " FROM ");
  append_source(scope);
  int joins = RANDOM_ITEM(scope->random, join_counts);
  for (int i = 0; i < joins; i++) {
    sqlite3_str_appendf(scope->sql, " %s ", random_join(scope->random));
    append_source(scope);
    sqlite3_str_appendall(scope->sql, " ON ");
    append_join_condition(scope);
    if (random_chance(scope->random, 25)) {
      sqlite3_str_appendall(scope->sql, " AND ");
      append_condition(scope, 1);
    }
  }
  if (random_chance(scope->random, joins ? 45 : 80)) {
    sqlite3_str_appendall(scope->sql, " WHERE ");
    append_condition(scope, 2);
  }
}

static char *capture(Scope *scope, void (*append_part)(Scope *)) {
  scope->sql = sqlite3_str_new(NULL);
  append_part(scope);
  return text_finish(scope->sql);
}

static void append_terms(Parts *parts) {
  for (size_t i = 0; i < parts->terms.count; i++) {
    sqlite3_str_appendf(parts->scope.sql, "%s%s", i ? ", " : "", parts->terms.items[i]);
  }
}

static void append_tags(Parts *parts) {
  for (int i = 0; i < parts->scope.source_count; i++) {
    sqlite3_str_appendf(parts->scope.sql, ", s%d.tag", i);
  }
}

static void append_order(Parts *parts) {
  static const char *const directions[] = {"",      "",      " ASC",        " DESC",
                                           " DESC", " DESC", " NULLS LAST", " DESC NULLS FIRST"};
  for (size_t i = 0; i < parts->terms.count; i++) {
    sqlite3_str_appendf(parts->scope.sql, "%s%s%s", i ? ", " : " ORDER BY ", parts->terms.items[i],
                        RANDOM_ITEM(parts->scope.random, directions));
  }
}

static void maybe_append_limit(Scope *scope, size_t percent) {
  if (!random_chance(scope->random, percent)) return;
  sqlite3_str_appendf(scope->sql, " LIMIT %d", (int)random_below(scope->random, 8) - 1);
  if (random_chance(scope->random, 40)) {
    sqlite3_str_appendf(scope->sql, " OFFSET %d", (int)random_below(scope->random, 5) - 1);
  }
}

static Query select_rows(Parts *parts) {
  append_terms(parts);
  append_tags(parts);
  sqlite3_str_appendall(parts->scope.sql, parts->from);
  return (Query){0};
}

/* The tags break every tie. */
static Query select_in_total_order(Parts *parts) {
  select_rows(parts);
  append_order(parts);
  append_tags(parts);
  maybe_append_limit(&parts->scope, 60);
  return (Query){.ordered = true};
}

/* Rows may tie, so only the sort keys are selected. */
static Query select_sort_keys(Parts *parts) {
  append_terms(parts);
  sqlite3_str_appendall(parts->scope.sql, parts->from);
  append_order(parts);
  maybe_append_limit(&parts->scope, 60);
  return (Query){.ordered = true, .picks_among_equals = true};
}

/* Without an order, LIMIT settles only how many rows there are. */
static Query select_any_page(Parts *parts) {
  sqlite3_str_appendf(parts->scope.sql, "1%s", parts->from);
  maybe_append_limit(&parts->scope, 100);
  return (Query){0};
}

static Query maybe_order_groups(Parts *parts) {
  Query query = {.ordered = random_chance(parts->scope.random, 40), .picks_among_equals = true};
  if (query.ordered) {
    append_order(parts);
    maybe_append_limit(&parts->scope, 50);
  }
  return query;
}

static Query select_distinct(Parts *parts) {
  sqlite3_str_appendall(parts->scope.sql, "DISTINCT ");
  append_terms(parts);
  sqlite3_str_appendall(parts->scope.sql, parts->from);
  return maybe_order_groups(parts);
}

static void append_aggregate(Scope *scope) {
  static const char *const functions[] = {"min(", "max(", "min(", "max(", "count(DISTINCT "};
  if (random_chance(scope->random, 20)) {
    sqlite3_str_appendall(scope->sql, "count(*)");
    return;
  }
  sqlite3_str_appendall(scope->sql, RANDOM_ITEM(scope->random, functions));
  append_term(scope);
  sqlite3_str_appendall(scope->sql, ")");
}

static Query select_groups(Parts *parts) {
  append_terms(parts);
  sqlite3_str_appendall(parts->scope.sql, ", sum(s0.tag), ");
  append_aggregate(&parts->scope);
  sqlite3_str_appendf(parts->scope.sql, "%s GROUP BY ", parts->from);
  append_terms(parts);
  return maybe_order_groups(parts);
}

/* One aggregate alone, since only then does SQLite turn min and max into an ORDER BY. */
static Query select_aggregate(Parts *parts) {
  append_aggregate(&parts->scope);
  sqlite3_str_appendall(parts->scope.sql, parts->from);
  maybe_append_limit(&parts->scope, 15);
  return (Query){.picks_among_equals = true};
}

Query query_random(Random *random, const Table tables[TABLE_COUNT]) {
  static Query (*const shapes[])(Parts *) = {
      select_rows,      select_rows,     select_rows,     select_in_total_order, select_sort_keys,
      select_sort_keys, select_any_page, select_distinct, select_groups,         select_aggregate};
  Query (*shape)(Parts *) = RANDOM_ITEM(random, shapes);
  Parts parts = {.scope = {.random = random, .tables = tables}};
  parts.scope.sorts = shape != select_rows && shape != select_any_page;
  parts.from = capture(&parts.scope, append_from);
  for (size_t count = 1 + random_below(random, 3); count > 0; count--) {
    text_list_take(&parts.terms, capture(&parts.scope, append_term));
  }
  parts.scope.sql = sqlite3_str_new(NULL);
  sqlite3_str_appendall(parts.scope.sql, "SELECT ");
  Query query = shape(&parts);
  query.sql = text_finish(parts.scope.sql);
  sqlite3_free(parts.from);
  text_list_clear(&parts.terms);
  return query;
}
