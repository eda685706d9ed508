/* There are too many ways to write "not deleted" to list them, so SQLite tries the condition on
 * what a deletion writes. */
#include "ext/setup/constraints/live_condition.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/setup/constraints/definition.h"

/* A statement of ours may call functions that the schema may not, so only these are tried. */
static bool may_precede_bracket(Token token) {
  static const char words[][10] = {
      "AND",  "OR",     "NOT",    "IN",       "IS",        "BETWEEN",  "CASE",     "WHEN",
      "THEN", "ELSE",   "CAST",   "coalesce", "ifnull",    "nullif",   "iif",      "lower",
      "trim", "length", "typeof", "likely",   "unlikely",  "upper",    "abs",      "substr",
      "date", "instr",  "LIKE",   "datetime", "julianday", "strftime", "unixepoch"};
  for (int i = 0; i < COUNT_OF(words); i++) {
    if (token_is(token, words[i])) return true;
  }
  return false;
}

static bool reads_stamp_alone(Task *task, const Table *table, const char *term) {
  bool reads_stamp = false;
  for (Token token = token_at(term); token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (token_kind(token) != TOKEN_WORD && token_kind(token) != TOKEN_QUOTED) continue;
    if (token_is(token_next(token), "(")) {
      if (may_precede_bracket(token)) continue;
      return false;
    }
    if (token_is(token, "REGEXP") || token_is(token, "MATCH")) return false;
    const char *name = token_name(task, token);
    const Column *column = shape_column(&table->shape, name);
    if (column && column != table->stamp.column) return false;
    for (int i = 0; i < ROWID_NAME_COUNT && !column; i++) {
      if (same_name(name, rowid_names[i])) return false;
    }
    reads_stamp |= column != NULL;
  }
  return reads_stamp;
}

/* Several times, since a condition may compare the stamp with a date. */
static bool holds_for_no_stamp(Task *task, const Table *table, const char *term) {
  static const char times[][28] = {"'2000-01-02T03:04:05.006Z'", "'2040-01-02T03:04:05.006Z'",
                                   "'2199-01-02T03:04:05.006Z'"};
  const Column *column = table->stamp.column;
  Task trial = {.db = task->db};
  bool holds = false;
  for (int i = 0; i < COUNT_OF(times) && !holds; i++) {
    const char *stamp = format(&trial, "(%s)", stamp_of_time(&trial, &table->stamp, times[i]));
    stamp = sql_as_stored(&trial, stamp, column->affinity);
    holds = query_int(&trial,
                      format(&trial, "SELECT 1 FROM (SELECT %s COLLATE \"%w\" AS \"%w\") WHERE %s",
                             sql_comparing_as(&trial, stamp, column->affinity), column->collation,
                             column->name, term),
                      NO_VALUES);
  }
  /* What cannot be tried, for lack of a collation perhaps, may hold. */
  holds |= failed(&trial);
  if ((trial.rc & 0xff) == SQLITE_ERROR) task_end(&trial);
  task_merge(task, &trial);
  return !holds;
}

/* Adds the terms that AND joins in `condition`. Returns false, and adds none, if it is one term. */
static bool split_terms(Task *task, const char *condition, Names *terms) {
  int count = terms->count;
  int open_cases = 0;
  int open_betweens = 0;
  const char *start = condition;
  for (Token token = token_at(condition); token_kind(token) != TOKEN_END;
       token = token_skip(token)) {
    if (token_is(token, "CASE")) open_cases++;
    if (token_is(token, "END") && open_cases) open_cases--;
    if (open_cases) continue;
    if (token_is(token, "OR")) {
      terms->count = count;
      return false;
    }
    if (token_is(token, "BETWEEN")) open_betweens++;
    if (!token_is(token, "AND")) continue;
    if (open_betweens) {
      open_betweens--;
      continue;
    }
    names_add(task, terms, text_between(task, start, token.start));
    start = token_end(token);
  }
  if (start != condition) names_add(task, terms, start);
  return start != condition;
}

bool excludes_deleted(Task *task, const Table *table, const char *where) {
  Names terms = {0};
  names_add(task, &terms, where);
  for (int i = 0; i < terms.count && !failed(task); i++) {
    const char *term = terms.items[i];
    if (!expression_mentions(task, term, table->stamp.column)) continue;
    Token first = token_at(term);
    if (token_is(first, "(") && token_kind(token_skip(first)) == TOKEN_END) {
      names_add(task, &terms, text_between(task, token_end(first), closing_bracket(first).start));
    } else if (!split_terms(task, term, &terms) && reads_stamp_alone(task, table, term) &&
               holds_for_no_stamp(task, table, term)) {
      return true;
    }
  }
  return false;
}
