/* Reading the text of a CREATE TABLE or CREATE INDEX, in order to edit it. */
#ifndef TOMBSTONE_SETUP_CONSTRAINTS_DEFINITION_H
#define TOMBSTONE_SETUP_CONSTRAINTS_DEFINITION_H

#include "ext/base/shape.h"
#include "ext/base/tokens.h"

/* A UNIQUE or PRIMARY KEY in a table's definition. The pointers point into that text. */
typedef struct KeyClause {
  const char *start, *end; /* with its name and its ON CONFLICT */
  const char *comma;       /* the one before it, with or without other constraints in between */
  Token open, close;       /* the brackets of a table constraint; TOKEN_END for a column's */
  Index index;             /* its columns, and nothing else */
  bool primary;
  bool aborts; /* on a conflict, as an index does */
} KeyClause;

typedef struct KeyClauses {
  KeyClause *items;
  int count;
} KeyClauses;

/* In the order of the text. */
KeyClauses key_clauses(Task *task, const Shape *shape);

static inline bool is_table_constraint(const KeyClause *clause) {
  return token_kind(clause->open) != TOKEN_END;
}

bool starts_table_constraint(Token token);

/* The bracket that opens a table's columns, or an index's terms. */
Token definition_list(const char *sql);

Token closing_bracket(Token open);

/* The comment in `sql` that starts with `mark`, or NULL. */
const char *find_comment(const char *sql, const char *mark);

const char *text_between(Task *task, const char *start, const char *end);

#endif
