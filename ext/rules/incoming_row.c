#include "ext/rules/incoming_row.h"

#include "ext/base/tokens.h"

static bool uses_any(Task *task, const Shape *shape, const Column *column, const bool *marks) {
  for (int i = 0; i < shape->column_count; i++) {
    const Column *other = &shape->columns[i];
    if (marks[i] && other != column && expression_mentions(task, column->formula, other))
      return true;
  }
  return false;
}

Columns generated_columns(Task *task, const Shape *shape) {
  Columns ordered = {0};
  bool *pending = task_alloc(task, (size_t)shape->column_count, sizeof(bool));
  int count = 0;
  for (int i = 0; i < shape->column_count && pending; i++) {
    pending[i] = shape->columns[i].generated;
    count += pending[i];
  }
  /* A function with a column's name can feign a cycle, so the last round takes what is left. */
  for (int rounds = count; rounds > 0; rounds--) {
    for (int i = 0; i < shape->column_count; i++) {
      const Column *column = &shape->columns[i];
      if (!pending[i] || (rounds > 1 && uses_any(task, shape, column, pending))) continue;
      PUSH(task, ordered.items, ordered.count, column);
      pending[i] = false;
    }
  }
  return ordered;
}

bool formula_fits(const Column *column) {
  enum { DEEPEST = 10 };
  int depth = 0;
  for (Token token = token_at(column->formula); token_kind(token) != TOKEN_END && depth <= DEEPEST;
       token = token_next(token)) {
    depth += token_is(token, "(") || token_is(token, "CASE");
    depth -= token_is(token, ")") || token_is(token, "END");
  }
  return depth <= DEEPEST;
}

static void mark_mentioned(Task *task, const Shape *shape, const char *expression, bool *marks) {
  for (int i = 0; i < shape->column_count; i++) {
    marks[i] |= expression_mentions(task, expression, &shape->columns[i]);
  }
}

void mark_sources(Task *task, const Shape *shape, Columns generated, bool *marks) {
  for (int i = generated.count - 1; i >= 0; i--) {
    const Column *column = generated.items[i];
    if (marks[column - shape->columns]) mark_mentioned(task, shape, column->formula, marks);
  }
}

/* Whether a BEFORE trigger may see another value than the one that is stored. */
static bool is_settled_late(const Table *table, const Column *column) {
  return (table->shape.integer_key && column->key_position) ||
         (column->not_null && column->default_sql);
}

/* The generated columns that are made from such a value, in order. */
static Columns following_late_columns(Task *task, const Table *table) {
  const Shape *shape = &table->shape;
  Columns generated = generated_columns(task, shape);
  Columns following = {0};
  bool *late = generated.count ? task_alloc(task, (size_t)shape->column_count, sizeof(bool)) : NULL;
  for (int i = 0; i < shape->column_count && late; i++) {
    late[i] = is_settled_late(table, &shape->columns[i]);
  }
  for (int i = 0; i < generated.count && late; i++) {
    const Column *column = generated.items[i];
    if (!formula_fits(column) || !uses_any(task, shape, column, late)) continue;
    late[column - shape->columns] = true;
    PUSH(task, following.items, following.count, column);
  }
  return following;
}

/* Whether the columns' affinities can matter to it. */
static bool may_compare(const char *expression) {
  static const char words[][8] = {"=", "<", ">", "IN", "BETWEEN", "CASE"};
  for (Token token = token_at(expression); token_kind(token) != TOKEN_END;
       token = token_next(token)) {
    for (int i = 0; i < COUNT_OF(words); i++) {
      if (token_is(token, words[i])) return true;
    }
    Token next = token_next(token);
    if (token_is(next, "NOT")) next = token_next(next);
    if (token_is(token, "IS") && !token_is(next, "NULL")) return true;
  }
  return false;
}

/* A BEFORE trigger sees -1 for a rowid that SQLite is yet to choose. */
static const char *coming_rowid(const Writer *w, const Table *table, Incoming incoming) {
  Task *task = w->task;
  const char *value = name_part(w, in_base(table), LOCATOR, incoming.row, 0);
  if (!incoming.may_lack_rowid) return value;
  const char *last =
      format(task, "coalesce(max(%s), 0)", name_part(w, in_base(table), LOCATOR, NULL, 0));
  if (table->shape.autoincrement) {
    last =
        format(task, "max(%s, (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %Q))",
               last, table->name);
  }
  return format(task, "iif(%s = -1, (SELECT %s + 1 FROM %s), %s)", value, last,
                place_name(w, in_base(table)), value);
}

static const char *given_value(const Writer *w, const Table *table, Incoming incoming,
                               const Column *column) {
  Task *task = w->task;
  if (incoming.stamp && column == table->stamp.column) return incoming.stamp;
  const char *value = sql_column(task, incoming.row, column);
  if (!incoming.written || !is_settled_late(table, column)) return value;
  if (table->shape.integer_key && column->key_position) return coming_rowid(w, table, incoming);
  return format(task, "coalesce(%s, %s)", value,
                sql_as_stored(task, column->default_sql, column->affinity));
}

static const char *as_column(Task *task, const char *value, const Column *column, bool compares) {
  return format(task, "%s%s AS \"%w\"",
                compares ? sql_comparing_as(task, value, column->affinity) : value,
                sql_collate(task, column->collation, "BINARY"), column->name);
}

/* The condition of a partial index may name the rowid. */
static void add_rowid(Text *values, const Writer *w, const Table *table, Incoming incoming,
                      const char *expression) {
  for (int i = 0; i < ROWID_NAME_COUNT && table->shape.rowid; i++) {
    Column rowid = {.name = rowid_names[i]};
    if (shape_column(&table->shape, rowid.name) ||
        !expression_mentions(w->task, expression, &rowid))
      continue;
    text_join(values, ", ", "CAST(%s AS INTEGER) AS %s", coming_rowid(w, table, incoming),
              rowid.name);
  }
}

const char *incoming_expression(const Writer *w, const Table *table, Incoming incoming,
                                const char *expression) {
  Task *task = w->task;
  const Shape *shape = &table->shape;
  bool *given = task_alloc(task, (size_t)shape->column_count, sizeof(bool));
  if (!given) return "";
  Columns late = incoming.written ? following_late_columns(task, table) : (Columns){0};
  mark_mentioned(task, shape, expression, given);
  mark_sources(task, shape, late, given);
  /* Those are worked out anew, each in a step of its own: nesting would overflow SQLite's parser.
   */
  bool compares = may_compare(expression);
  for (int i = 0; i < late.count; i++) {
    compares |= given[late.items[i] - shape->columns] && may_compare(late.items[i]->formula);
  }
  Text steps = text_new(task);
  int last = 0;
  for (int i = 0; i < late.count; i++) {
    const Column *column = late.items[i];
    if (!given[column - shape->columns]) continue;
    given[column - shape->columns] = false;
    const char *name = format(task, "_tombstone_value%d", last);
    const char *value =
        as_column(task, sql_as_stored(task, name, column->affinity), column, compares);
    /* OFFSET keeps SQLite from merging the steps, which would grow exponentially. */
    text_add(
        &steps,
        ",\n    _tombstone_step%d AS (SELECT *, +(%s) AS %s FROM _tombstone_step%d LIMIT 1 OFFSET 0),"
        "\n    _tombstone_step%d AS (SELECT *, %s FROM _tombstone_step%d)",
        last + 1, column->formula, name, last, last + 2, value, last + 1);
    last += 2;
  }
  Text values = text_new(task);
  for (int i = 0; i < shape->column_count; i++) {
    const Column *column = &shape->columns[i];
    if (!given[i]) continue;
    text_join(&values, ", ", "%s",
              as_column(task, given_value(w, table, incoming, column), column, compares));
  }
  if (incoming.written) add_rowid(&values, w, table, incoming, expression);
  const char *first = values.length ? text_of(&values) : "0";
  if (!last) return format(task, "(SELECT %s FROM (SELECT %s))", expression, first);
  return format(task, "(WITH _tombstone_step0 AS (SELECT %s)%s SELECT %s FROM _tombstone_step%d)",
                first, text_of(&steps), expression, last);
}

const char *incoming_value(const Writer *w, const Table *table, Incoming incoming,
                           const Column *column) {
  Columns late =
      incoming.written && column->generated ? following_late_columns(w->task, table) : (Columns){0};
  for (int i = 0; i < late.count; i++) {
    if (late.items[i] == column)
      return incoming_expression(w, table, incoming, sql_name(w->task, column->name));
  }
  return given_value(w, table, incoming, column);
}
