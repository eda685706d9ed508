#include "ext/api/outline.h"

enum { MARGIN = 5 };

/* What holds inside one bracket, so far. */
typedef struct Level {
  Arm *arm;
  Clause clause;
  int bracket, item;
  bool in_branch, is_operand;
  bool has_clauses; /* it holds a statement, a subquery or a join, not an expression */
} Level;

typedef struct Reader {
  Task *task;
  Outline outline;
  Level *levels;
  int depth;
  int statement; /* the position of its first token */
} Reader;

/* Unlike token_next, it steps over a semicolon. */
static Token next_in_script(Token token) {
  return *token.start == ';' ? token_at(token.start + 1) : token_next(token);
}

/* Splits the text and pairs its brackets. Returns how deep they go. */
static int read_pieces(Task *task, const char *sql, Outline *outline) {
  int count = 0;
  for (Token token = token_at(sql); *token.start; token = next_in_script(token)) {
    count++;
  }
  Piece *pieces = task_alloc(task, (size_t)count + 2 * (size_t)MARGIN, sizeof *pieces);
  if (!pieces) return 0;
  pieces += MARGIN - 1;
  *outline = (Outline){.pieces = pieces, .count = count};
  int bracket = 0, depth = 0, deepest = 0;
  for (int at = 1; at <= count; at++) {
    Piece *piece = &pieces[at];
    piece->token = at == 1 ? token_at(sql) : next_in_script(piece[-1].token);
    if (bracket && token_is(piece->token, ")")) {
      piece->partner = bracket;
      pieces[bracket].partner = at;
      bracket = pieces[bracket].bracket;
      depth--;
    }
    piece->bracket = bracket;
    if (token_is(piece->token, "(")) {
      piece->partner = count;
      bracket = at;
      if (++depth > deepest) deepest = depth;
    }
  }
  return deepest;
}

bool outline_is_aggregate(const Piece *bracket) {
  static const char names[][20] = {"count",
                                   "sum",
                                   "total",
                                   "avg",
                                   "group_concat",
                                   "string_agg",
                                   "json_group_array",
                                   "json_group_object",
                                   "jsonb_group_array",
                                   "jsonb_group_object"};
  Token name = bracket[-1].token;
  for (int i = 0; i < COUNT_OF(names); i++) {
    if (token_spells(name, names[i])) return true;
  }
  if (!token_spells(name, "min") && !token_spells(name, "max")) return false;
  /* With several arguments, these two are scalar. */
  Token token = token_seek(bracket[1].token, ",");
  return !token_is(token, ",");
}

bool outline_is_window(const Outline *outline, const Piece *bracket) {
  const Piece *next = &outline->pieces[bracket->partner + 1];
  if (token_is(next->token, "FILTER") && token_is(next[1].token, "("))
    next = &outline->pieces[next[1].partner + 1];
  return token_is(next->token, "OVER");
}

static void begin_clause(Level *level, Clause clause) {
  level->clause = clause;
  level->item = 0;
  level->in_branch = level->is_operand = false;
}

/* After a failure the level keeps the arm that it had, and reading stops. */
static void begin_arm(Reader *reader, Level *level, Select *select, Clause clause) {
  Arm *arm = task_alloc(reader->task, 1, sizeof *arm);
  if (!arm) return;
  arm->select = select;
  level->arm = arm;
  begin_clause(level, clause);
}

static void begin_select(Reader *reader, Level *level, Select select, Clause clause) {
  Select *copy = task_alloc(reader->task, 1, sizeof *copy);
  if (!copy) return;
  *copy = select;
  begin_arm(reader, level, copy, clause);
}

/* A subquery is one SELECT, but a statement may have several parts: INSERT, SELECT, RETURNING. */
static void begin_part(Reader *reader, Level *level, Clause clause) {
  const Piece *first = &reader->outline.pieces[reader->statement];
  Select select = {.consumer = CONSUMER_STATEMENT};
  if (token_is(first->token, "CREATE") && token_is(first[1].token, "VIEW"))
    select = (Select){.consumer = CONSUMER_NAME, .name = reader->statement + 2};
  if (level->bracket) {
    begin_clause(level, clause);
  } else {
    begin_select(reader, level, select, clause);
  }
}

/* name [(columns)] AS [NOT] [MATERIALIZED] ( */
static int name_of_cte(const Piece *pieces, int bracket) {
  int at = bracket - 1;
  if (token_is(pieces[at].token, "MATERIALIZED")) at--;
  if (token_is(pieces[at].token, "NOT")) at--;
  if (!token_is(pieces[at--].token, "AS")) return 0;
  return token_is(pieces[at].token, ")") ? pieces[at].partner - 1 : at;
}

static void open_bracket(Reader *reader, int at) {
  const Piece *piece = &reader->outline.pieces[at];
  const Level *outer = &reader->levels[reader->depth];
  bool is_source = outer->has_clauses && outer->clause == CLAUSE_FROM &&
                   token_in(piece[-1].token, "FROM JOIN , (");
  Level *level = &reader->levels[++reader->depth];
  *level = (Level){outer->arm, outer->clause, .bracket = at, .has_clauses = is_source};
  if (token_in(piece[1].token, "SELECT VALUES WITH")) {
    Select select = {.bracket = at, .name = name_of_cte(reader->outline.pieces, at)};
    select.consumer = is_source                         ? CONSUMER_FROM
                      : select.name                     ? CONSUMER_NAME
                      : token_is(piece[-1].token, "IN") ? CONSUMER_IN
                                                        : CONSUMER_SCALAR;
    level->has_clauses = true;
    begin_select(reader, level, select, CLAUSE_OTHER);
  } else if (outline_is_window(&reader->outline, piece)) {
    level->arm->windows = true;
  } else if (level->clause == CLAUSE_RESULT && outline_is_aggregate(piece)) {
    level->arm->aggregates = true;
  }
}

static bool ends_number(const Piece *piece) {
  return token_kind(piece->token) == TOKEN_END || token_in(piece->token, ") OFFSET");
}

static void read_limit(Level *level, const Piece *piece) {
  Select *select = level->arm->select;
  if (token_is(piece->token, "LIMIT")) {
    begin_clause(level, CLAUSE_LIMIT);
    select->limit_clause = true;
    select->limit_is_one = token_is(piece[1].token, "1") && ends_number(piece + 2);
    select->limit =
        !(token_is(piece[1].token, "-") && token_is(piece[2].token, "1") && ends_number(piece + 3));
  } else if (token_is(piece->token, "OFFSET")) {
    select->offset = !(token_is(piece[1].token, "0") && ends_number(piece + 2));
  } else if (token_is(piece->token, ",")) {
    select->offset = true;
  }
}

static void read_join(Level *level, Token token) {
  if (token_in(token, "JOIN ,")) {
    level->arm->joins = true;
    level->clause = CLAUSE_FROM;
  }
  if (token_in(token, "ON USING NATURAL")) level->arm->join_condition = true;
  if (token_is(token, "ON")) level->clause = CLAUSE_ON;
}

/* Returns whether the token begins a part of the statement, or an arm. */
static bool read_beginning(Reader *reader, Level *level, const Piece *piece) {
  Select *select = level->arm->select;
  if (token_in(piece->token, "SELECT VALUES")) {
    if (token_in(piece[-1].token, "UNION ALL EXCEPT INTERSECT")) {
      select->compound = true;
      select->merges |= token_is(piece[-1].token, "UNION");
      select->subtracts |= token_in(piece[-1].token, "EXCEPT INTERSECT");
      begin_arm(reader, level, select, CLAUSE_RESULT);
    } else {
      begin_part(reader, level, CLAUSE_RESULT);
    }
    level->arm->distinct = token_is(piece[1].token, "DISTINCT");
  } else if (token_in(piece->token, "SET RETURNING")) {
    begin_part(reader, level, CLAUSE_RESULT);
    level->arm->reads_rows = true;
  } else if (token_in(piece->token, "; DELETE") ||
             (token_is(piece->token, "ON") && token_is(piece[1].token, "CONFLICT") &&
              token_in(piece[2].token, "( DO"))) {
    begin_part(reader, level, CLAUSE_OTHER);
  } else {
    return false;
  }
  return true;
}

static void read_keyword(Reader *reader, Level *level, int at) {
  const Piece *piece = &reader->outline.pieces[at];
  Token token = piece->token;
  Arm *arm = level->arm;
  if (token_is(token, ";")) reader->statement = at + 1;
  if (read_beginning(reader, level, piece)) return;
  if (level->clause == CLAUSE_RESULT && token_is(token, ",")) arm->several_columns = true;
  if (token_is(token, "FROM") && !token_is(piece[-1].token, "DISTINCT")) {
    arm->reads_rows = true;
    begin_clause(level, CLAUSE_FROM);
  } else if (token_in(token, "WHERE HAVING") ||
             (token_is(token, "WINDOW") && token_is(piece[2].token, "AS"))) {
    arm->where |= token_is(token, "WHERE");
    arm->having |= token_is(token, "HAVING");
    begin_clause(level, CLAUSE_CONDITION);
  } else if (token_is(token, "GROUP")) {
    arm->group_by = true;
    begin_clause(level, CLAUSE_GROUP_BY);
  } else if (token_is(token, "ORDER")) {
    arm->select->order_by = true;
    begin_clause(level, CLAUSE_ORDER_BY);
  } else if (token_is(token, "LIMIT") || level->clause == CLAUSE_LIMIT) {
    reader->outline.has_limit = true;
    read_limit(level, piece);
  } else if (level->clause == CLAUSE_FROM || level->clause == CLAUSE_ON) {
    read_join(level, token);
  }
}

static void read_piece(Reader *reader, int at) {
  Piece *piece = &reader->outline.pieces[at];
  if (reader->depth && token_is(piece->token, ")")) reader->depth--;
  Level *level = &reader->levels[reader->depth];
  if (level->has_clauses) read_keyword(reader, level, at);
  if (token_is(piece->token, ",")) {
    level->item++;
    level->in_branch = false;
  }
  if (token_in(piece->token, "THEN AND OR")) level->in_branch = true;
  if (token_in(piece->token, "AND OR , THEN ELSE WHEN END"))
    level->is_operand = token_in(piece->token, "AND OR");
  piece->arm = level->arm;
  piece->clause = level->clause;
  piece->item = level->item;
  piece->in_branch = level->in_branch;
  piece->is_operand = level->is_operand;
  level->arm->end = at + 1;
  if (token_is(piece->token, "(")) open_bracket(reader, at);
}

Outline outline_read(Task *task, const char *sql) {
  Reader reader = {.task = task, .statement = 1};
  int deepest = read_pieces(task, sql, &reader.outline);
  reader.levels = task_alloc(task, (size_t)deepest + 1, sizeof *reader.levels);
  if (!reader.levels || !reader.outline.pieces) return (Outline){0};
  reader.levels->has_clauses = true;
  begin_part(&reader, reader.levels, CLAUSE_OTHER);
  if (!reader.levels->arm) return (Outline){0};
  for (int at = 1; at <= reader.outline.count && !failed(task); at++) {
    read_piece(&reader, at);
  }
  return failed(task) ? (Outline){0} : reader.outline;
}
