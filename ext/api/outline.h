/* The structure of SQL that SQLite has accepted: for each token, its bracket, its SELECT and its
 * clause. It is read in linear time, and resolves no names. */
#ifndef TOMBSTONE_API_OUTLINE_H
#define TOMBSTONE_API_OUTLINE_H

#include "ext/base/tokens.h"

/* Who takes the rows of a SELECT. */
typedef enum Consumer {
  CONSUMER_STATEMENT,
  CONSUMER_FROM,
  CONSUMER_NAME, /* whoever names the CTE or the view */
  CONSUMER_IN,
  CONSUMER_SCALAR, /* an expression, or EXISTS: one row at most */
} Consumer;

/* A whole SELECT, which may be a compound. UPDATE, DELETE and RETURNING are read as one too. */
typedef struct Select {
  Consumer consumer;
  int bracket; /* the position of its "(", or 0 */
  int name;    /* the position of the CTE's or the view's name, or 0 */
  bool order_by;
  bool compound;
  bool merges;    /* UNION without ALL */
  bool subtracts; /* EXCEPT or INTERSECT */
  bool limit_clause;
  bool limit, offset; /* other than LIMIT -1 and OFFSET 0 */
  bool limit_is_one;
} Select;

/* One arm of a compound, or all of a simple SELECT. */
typedef struct Arm {
  Select *select;
  int end; /* the position after its last token */
  bool reads_rows, several_columns, distinct, windows;
  bool aggregates; /* a result column has one of SQLite's own aggregates */
  bool joins, join_condition, where, group_by, having;
} Arm;

typedef enum Clause {
  CLAUSE_OTHER,
  CLAUSE_RESULT, /* also SET, VALUES and RETURNING */
  CLAUSE_FROM,
  CLAUSE_ON,
  CLAUSE_CONDITION, /* WHERE, HAVING or WINDOW */
  CLAUSE_GROUP_BY,
  CLAUSE_ORDER_BY,
  CLAUSE_LIMIT,
} Clause;

/* A token in its place. Brackets count as outside what they enclose. */
typedef struct Piece {
  Token token;
  Arm *arm;
  int bracket; /* the position of the enclosing "(", or 0 */
  int partner; /* for a bracket, the position of the other one */
  int item;    /* how many commas precede it in its clause or bracket */
  Clause clause;
  bool in_branch;  /* its item has THEN, AND or OR before it */
  bool is_operand; /* the last of those, if no part of a CASE came since, is AND or OR */
} Piece;

/* Positions run from 1 to `count`. A few TOKEN_END pieces lie before and after, so a piece's near
 * neighbours can be read unchecked. */
typedef struct Outline {
  Piece *pieces;
  int count;
  bool has_limit;
} Outline;

/* `sql` may hold several statements, and must outlive the outline. Empty on failure. */
Outline outline_read(Task *task, const char *sql);

/* Whether the "(" holds the arguments of one of SQLite's own aggregates. */
bool outline_is_aggregate(const Piece *bracket);

/* Whether the "(" holds the arguments of a window function. */
bool outline_is_window(const Outline *outline, const Piece *bracket);

#endif
