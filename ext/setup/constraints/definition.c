#include "ext/setup/constraints/definition.h"

bool starts_table_constraint(Token token) {
  return token_is(token, "CONSTRAINT") || token_is(token, "PRIMARY") || token_is(token, "UNIQUE") ||
         token_is(token, "CHECK") || token_is(token, "FOREIGN");
}

Token definition_list(const char *sql) {
  return token_seek(token_at(sql), "(");
}

Token closing_bracket(Token open) {
  return token_seek(token_next(open), ")");
}

/* Comments lie between tokens. */
const char *find_comment(const char *sql, const char *mark) {
  for (Token token = token_at(sql);; token = token_next(token)) {
    for (; sql < token.start; sql++) {
      if (has_prefix(sql, mark)) return sql;
    }
    if (token_kind(token) == TOKEN_END) return NULL;
    sql = token_end(token);
  }
}

const char *text_between(Task *task, const char *start, const char *end) {
  return copy_bytes(task, start, (size_t)(end - start));
}

/* The name may be a string, and may stand in any number of brackets. */
static void add_column(Task *task, const Shape *shape, Index *index, Token name) {
  while (token_is(name, "(")) {
    name = token_next(name);
  }
  IndexTerm term = {.column = shape_column(shape, token_name(task, name))};
  PUSH(task, index->terms, index->term_count, term);
}

static KeyClause read_clause(Task *task, const Shape *shape, Token keyword, Token comma) {
  KeyClause clause = {.start = keyword.start,
                      .comma = comma.start,
                      .index.unique = true,
                      .primary = token_is(keyword, "PRIMARY"),
                      .aborts = true};
  Token last = clause.primary ? token_next(keyword) : keyword;
  Token next = token_next(last);
  if (token_is(next, "(")) {
    clause.open = next;
    for (last = next; token_kind(last) != TOKEN_END && !token_is(last, ")");
         last = token_seek(token_next(last), ",")) {
      add_column(task, shape, &clause.index, token_next(last));
    }
    clause.close = last;
  } else {
    add_column(task, shape, &clause.index, token_next(comma));
    if (token_is(next, "ASC") || token_is(next, "DESC")) last = next;
  }
  next = token_next(last);
  if (token_is(next, "ON")) {
    last = token_next(token_next(next));
    clause.aborts = token_is(last, "ABORT");
  }
  clause.end = token_end(last);
  return clause;
}

KeyClauses key_clauses(Task *task, const Shape *shape) {
  KeyClauses clauses = {0};
  Token comma = definition_list(shape->sql);
  Token previous = comma;
  Token before_previous = comma;
  for (Token token = token_next(comma); token_kind(token) != TOKEN_END && !token_is(token, ")");
       before_previous = previous, previous = token, token = token_skip(token)) {
    if (token_is(token, ",")) comma = token;
    if (!token_is(token, "UNIQUE") && !token_is(token, "PRIMARY")) continue;
    KeyClause clause = read_clause(task, shape, token, comma);
    if (token_is(before_previous, "CONSTRAINT")) clause.start = before_previous.start;
    PUSH(task, clauses.items, clauses.count, clause);
  }
  return clauses;
}
