#include "ext/base/sql.h"

#include "ext/base/query.h"

const char *sql_name(Task *task, const char *name) {
  return format(task, "\"%w\"", name);
}

const char *sql_column(Task *task, const char *row, const Column *column) {
  return row ? format(task, "%s.\"%w\"", row, column->name) : sql_name(task, column->name);
}

const char *sql_literal(Task *task, Value value, Affinity affinity) {
  const char *sql = format(task, "SELECT quote(%s)", sql_with_affinity(task, "?1", affinity));
  const char *literal = query_text(task, sql, VALUES(value));
  return literal ? literal : "";
}

const char *sql_with_affinity(Task *task, const char *expression, Affinity affinity) {
  const char *e = expression;
  if (affinity == AFFINITY_BLOB) return e;
  if (affinity == AFFINITY_TEXT) {
    return format(task, "CASE WHEN %s < '' THEN CAST(%s AS TEXT) ELSE %s END", e, e, e);
  }
  /* The comparison converts text that looks like a number, and only that. */
  return format(task, "CASE WHEN CAST(%s AS NUMERIC) = %s THEN CAST(%s AS %s) ELSE %s END", e, e, e,
                affinity == AFFINITY_REAL ? "REAL" : "NUMERIC", e);
}

const char *sql_as_stored(Task *task, const char *expression, Affinity affinity) {
  if (affinity != AFFINITY_NUMERIC) return sql_with_affinity(task, expression, affinity);
  const char *e = expression;
  return format(task, "CASE WHEN CAST(%s AS INTEGER) = %s THEN CAST(%s AS INTEGER) ELSE %s END", e,
                e, e, sql_with_affinity(task, e, affinity));
}

/* Only a column or a CAST has an affinity, and a CAST would change the value. A compound subquery
 * takes the affinity of one of its ends, and the value of its first row. */
const char *sql_comparing_as(Task *task, const char *expression, Affinity affinity) {
  const char *end = format(task, "SELECT CAST(NULL AS %s) WHERE 0", affinity_type_name(affinity));
  return format(task, "(%s UNION ALL SELECT %s UNION ALL %s)", end, expression, end);
}

const char *sql_is_number(Task *task, const char *expression) {
  return format(task, "CAST(%s AS NUMERIC) = %s", expression, expression);
}

/* A character takes up to four bytes. */
const char *sql_quoted_part(Task *task, const char *expression) {
  return format(
      task,
      "(SELECT iif(length(CAST(_t AS BLOB)) > 200, substr(_t, 1, 49) || '...', _t) FROM (SELECT %s AS _t))",
      expression);
}

const char *sql_collate(Task *task, const char *wanted, const char *otherwise) {
  return same_name(wanted, otherwise) ? "" : format(task, " COLLATE \"%w\"", wanted);
}

const char *sql_json(Task *task, const char *expression) {
  const char *e = expression;
  return format(task,
                "CASE typeof(%s) WHEN 'text' THEN"
                " '\"' || replace(replace(%s, '\\', '\\\\'), '\"', '\\\"') || '\"'"
                " WHEN 'blob' THEN '{\"hex\":\"' || hex(%s) || '\"}'"
                " ELSE replace(lower(quote(%s)), 'inf', '9e999') END",
                e, e, e, e);
}

/* The recursion needs a temporary table, so it runs only where there is a control character. */
const char *sql_json_finish(Task *task, const char *expression) {
  return format(
      task,
      "(SELECT iif(_j GLOB char(42, 91, 1, 45, 31, 93, 42), (WITH _e(n, j) AS (SELECT 1, _j UNION ALL"
      " SELECT n + 1, replace(j, char(n), printf('\\u%%04x', n)) FROM _e WHERE n < 32)"
      " SELECT j FROM _e WHERE n = 32), _j) FROM (SELECT %s AS _j))",
      expression);
}

const char *sql_combine(Task *task, Names terms, const char *op) {
  enum { GROUP = 50 };
  Text text = text_new(task);
  bool grouped = terms.count > GROUP;
  for (int i = 0; i < terms.count; i++) {
    bool opens = grouped && i % GROUP == 0;
    bool closes = grouped && (i % GROUP == GROUP - 1 || i == terms.count - 1);
    text_join(&text, op, "%s%s%s", opens ? "(" : "", terms.items[i], closes ? ")" : "");
  }
  return text_of(&text);
}
