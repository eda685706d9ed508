/* A call's result travels outwards: through brackets to its SELECT, and from there to whatever
 * takes that SELECT's rows. Each step asks whether the result can be lost there. */
#include "ext/api/discard.h"

#include "ext/base/query.h"

/* Looking for the uses of a name reads the text again. This keeps the total linear. */
enum { READINGS = 64, SPARE_STEPS = 1000000 };

typedef struct Trail {
  int at; /* the token that stands for the result */
  Discard discard;
  bool as_rows; /* it is a source in FROM, not a value */
  bool many;    /* that source has a call in each of many rows */

  bool aggregated; /* the call is made for each group, whether or not the value is wanted */
} Trail;

typedef struct Search {
  Task *task;
  const Calls *calls;
  const Piece *pieces;
  Trail *trails; /* those still to follow start at `next` */
  int trail_count, next;
  unsigned char *seen; /* by position: a bit for each kind of trail that has set out from there */
  Int64 steps_left;
  Sorting sorting;
  bool explained;
} Search;

static bool take_step(Search *search) {
  return --search->steps_left > 0 && !failed(search->task);
}

static void add_trail(Search *search, Trail trail) {
  int kind = (trail.discard != DISCARD_NONE) + 2 * trail.many + 4 * trail.aggregated;
  if (search->seen[trail.at] & 1U << kind) return;
  search->seen[trail.at] |= (unsigned char)(1U << kind);
  PUSH(search->task, search->trails, search->trail_count, trail);
}

static bool is_name(Token token) {
  return token_kind(token) == TOKEN_QUOTED ||
         (token_kind(token) == TOKEN_WORD && !is_digit(*token.start) &&
          !token_in(token, "NULL TRUE FALSE"));
}

static bool has_fixed_arguments(Search *search, int name) {
  for (int at = name + 2; at < search->pieces[name + 1].partner && take_step(search); at++) {
    const Piece *piece = &search->pieces[at];
    bool is_blob = token_is(piece->token, "x") && token_kind(piece[1].token) == TOKEN_STRING;
    bool builds_json =
        token_in(piece->token, "json json_array json_object") && token_is(piece[1].token, "(");
    if (is_name(piece->token) && !is_blob && !builds_json) return false;
  }
  return true;
}

static Sorting sorting_of(Search *search) {
  const Calls *calls = search->calls;
  if (!search->explained)
    search->sorting = sorter_find(search->task, calls->statement, calls->function);
  search->explained = true;
  return search->sorting;
}

/* For a SELECT that drops no rows as it is written. Flattened, it may get a sorter and a limit. */
static Discard judge_flattening(Search *search, const Select *select) {
  if (select->limit_clause) return DISCARD_NONE;
  Sorting least = search->calls->outline.has_limit ? SORTING_UNKNOWN : SORTING_DROPS;
  return sorting_of(search) >= least ? DISCARD_BY_MERGED_SORT : DISCARD_NONE;
}

/* The host's own aggregates are looked up only where they matter most. */
static bool is_aggregate(Search *search, const Piece *bracket) {
  Token name = bracket[-1].token;
  if (outline_is_aggregate(bracket) || outline_is_window(&search->calls->outline, bracket))
    return true;
  if (!is_name(name) || !(bracket->arm->having || bracket->arm->select->offset)) return false;
  return query_int(search->task,
                   "SELECT count(*) FROM pragma_function_list"
                   " WHERE type <> 's' AND name = lower(?1) AND name NOT IN ('min', 'max')",
                   VALUES(text_value(token_name(search->task, name)))) > 0;
}

static bool is_branching_function(Token name) {
  return token_spells(name, "iif") || token_spells(name, "if") || token_spells(name, "coalesce") ||
         token_spells(name, "ifnull");
}

/* Moves the trail out of the brackets of its expression. */
static Discard leave_expression(Search *search, Trail *trail) {
  Discard discard = DISCARD_NONE;
  while (take_step(search)) {
    const Piece *piece = &search->pieces[trail->at];
    if (piece->is_operand && piece->clause == CLAUSE_RESULT && piece->arm->reads_rows)
      discard = DISCARD_BY_OPERAND;
    if (trail->aggregated && piece->in_branch) discard = DISCARD_BY_BRANCH;
    if (piece->bracket == piece->arm->select->bracket) break;
    const Piece *bracket = &search->pieces[piece->bracket];
    if (trail->aggregated && piece->item && is_branching_function(bracket[-1].token))
      discard = DISCARD_BY_BRANCH;
    if (token_in(bracket[-1].token, "FILTER OVER")) discard = DISCARD_BY_CONDITION;
    trail->aggregated = trail->aggregated || is_aggregate(search, bracket);
    trail->at = piece->bracket;
  }
  return discard;
}

static bool in_same_column(const Piece *a, const Piece *b) {
  return a->arm == b->arm && a->clause == b->clause && a->item == b->item;
}

/* The alias of the result column, or NULL. If the column's expression uses that name too, it is a
 * table's column, which wins over the alias. */
static const char *alias_of(Search *search, int start) {
  const Piece *first = &search->pieces[start], *last = first;
  while (take_step(search)) {
    if (token_is(last->token, "(")) last = &search->pieces[last->partner];
    if (!in_same_column(last + 1, first)) break;
    last++;
  }
  if (token_in(last[-1].token, ". + - * / % < > = | & ~ AND OR IS NOT LIKE GLOB COLLATE") ||
      !(is_name(last->token) || token_kind(last->token) == TOKEN_STRING))
    return NULL;
  if (token_is(last->token, "END") && !token_is(last[-1].token, "AS")) return NULL;
  const char *alias = token_name(search->task, last->token);
  for (const Piece *piece = first; piece < last && take_step(search); piece++) {
    if (piece->arm == first->arm && is_name(piece->token) && token_spells(piece->token, alias) &&
        !token_in(piece[1].token, "( ."))
      return NULL;
  }
  return alias;
}

/* SQLite puts a copy of the column's expression wherever its alias or number stands, unless that
 * is a whole term of ORDER BY. */
static bool is_reused(Search *search, int start) {
  const Piece *column = &search->pieces[start];
  const Arm *arm = column->arm;
  const char *alias = alias_of(search, start);
  const char *number = format(search->task, "%d", column->item + 1);
  Clause clause = CLAUSE_RESULT;
  for (int at = start; at < arm->end && (alias || arm->group_by) && take_step(search); at++) {
    const Piece *piece = &search->pieces[at];
    if (piece->arm == arm) clause = piece->clause;
    if (clause < CLAUSE_ON || clause == CLAUSE_LIMIT) continue;
    bool is_term =
        piece->bracket == column->bracket && token_in(piece[-1].token, "BY ,") &&
        (at + 1 == arm->end || token_in(piece[1].token, ", ASC DESC NULLS HAVING ORDER LIMIT"));
    if (clause == CLAUSE_GROUP_BY && is_term && token_is(piece->token, number)) return true;
    if (clause == CLAUSE_ORDER_BY && is_term) continue;
    if (alias && is_name(piece->token) && token_spells(piece->token, alias) &&
        !token_is(piece[-1].token, ".") && !token_in(piece[1].token, "( ."))
      return true;
  }
  return false;
}

static bool gives_one_row(const Arm *arm, bool aggregated) {
  return !arm->group_by && (arm->aggregates || (aggregated && !arm->windows));
}

static bool is_cut(const Select *select) {
  return select->limit || select->offset || select->consumer == CONSUMER_SCALAR;
}

/* A bare LIMIT 1 is what a driver adds to fetch one row. */
static bool has_idle_limit(const Arm *arm) {
  const Select *select = arm->select;
  return gives_one_row(arm, true) && select->limit && !select->compound &&
         (select->order_by || !select->limit_is_one);
}

static Discard judge_column(Search *search, const Trail *trail) {
  const Arm *arm = search->pieces[trail->at].arm;
  const Select *select = arm->select;
  if (trail->aggregated && (arm->having || select->offset)) return DISCARD_BY_HAVING;
  if (trail->aggregated && has_idle_limit(arm)) return DISCARD_BY_IDLE_LIMIT;
  if (!trail->aggregated && is_reused(search, trail->at)) return DISCARD_BY_CONDITION;
  if (select->subtracts) return DISCARD_BY_COMPOUND;
  if (!is_cut(select)) return select->order_by ? judge_flattening(search, select) : DISCARD_NONE;
  if (select->merges || (select->compound && select->order_by)) return DISCARD_BY_LIMIT;
  if (gives_one_row(arm, trail->aggregated) && !select->offset) return DISCARD_NONE;
  if (arm->distinct || arm->windows) return DISCARD_BY_LIMIT;
  if (!select->order_by) return DISCARD_NONE;
  /* EXISTS ignores ORDER BY, so its plan has no sorter, and yet another row comes first. */
  bool unordered = token_is(search->pieces[select->bracket - 1].token, "EXISTS");
  return unordered || sorting_of(search) != SORTING_KEEPS_ALL ? DISCARD_BY_SORT : DISCARD_NONE;
}

static Discard judge_source(Search *search, const Trail *trail) {
  const Arm *arm = search->pieces[trail->at].arm;
  const Select *select = arm->select;
  bool one_row = gives_one_row(arm, false);
  if (arm->where || arm->having || arm->join_condition || select->subtracts || select->offset ||
      (is_cut(select) && (!one_row || select->compound)))
    return DISCARD_BY_OUTER_QUERY;
  return one_row ? DISCARD_NONE : judge_flattening(search, select);
}

/* Takes the trail through the SELECT that it is in. */
static Discard cross_select(Search *search, Trail *trail) {
  Clause clause = search->pieces[trail->at].clause;
  Discard discard = trail->as_rows ? DISCARD_NONE : leave_expression(search, trail);
  const Arm *arm = search->pieces[trail->at].arm;
  /* The arguments of a table-valued function vary only if there is another table. */
  if (!trail->as_rows) trail->many = clause == CLAUSE_FROM ? arm->joins : arm->reads_rows;
  if (!trail->as_rows && (clause == CLAUSE_OTHER || clause == CLAUSE_LIMIT)) trail->many = false;
  if (trail->many && clause != CLAUSE_FROM && clause != CLAUSE_RESULT) {
    discard = DISCARD_BY_CONDITION;
  } else if (trail->many && !discard) {
    discard = clause == CLAUSE_FROM ? judge_source(search, trail) : judge_column(search, trail);
  }
  const Select *select = arm->select;
  /* An outer query may look at a lone result. To filter on a column beside it is HAVING again. */
  if (gives_one_row(arm, trail->aggregated) && !arm->several_columns) trail->many = false;
  /* In a SELECT without FROM, an aggregate may belong to the outer query. */
  trail->aggregated &= !arm->reads_rows && select->consumer == CONSUMER_SCALAR;
  return discard;
}

static void follow_name(Search *search, Trail trail, int definition) {
  const char *name = token_name(search->task, search->pieces[definition].token);
  for (trail.at = 1; trail.at <= search->calls->outline.count && take_step(search); trail.at++) {
    const Piece *piece = &search->pieces[trail.at];
    if (!token_spells(piece->token, name)) continue;
    const Piece *before = token_is(piece[-1].token, ".") ? piece - 3 : piece - 1;
    trail.as_rows = piece->clause == CLAUSE_FROM && token_in(before->token, "FROM JOIN , (");
    if (trail.as_rows || token_is(before->token, "IN")) add_trail(search, trail);
  }
}

/* What is found on the way counts once the trail reaches a statement. */
static Discard follow(Search *search, Trail trail) {
  Discard discard = cross_select(search, &trail);
  /* Any cause that shows in the SQL explains more than a merged sort. */
  if (discard && (!trail.discard || trail.discard == DISCARD_BY_MERGED_SORT))
    trail.discard = discard;
  const Select *select = search->pieces[trail.at].arm->select;
  if (select->consumer == CONSUMER_STATEMENT) return trail.discard;
  if (select->consumer == CONSUMER_NAME) {
    follow_name(search, trail, select->name);
  } else {
    trail.at = select->bracket;
    trail.as_rows = select->consumer == CONSUMER_FROM;
    add_trail(search, trail);
  }
  return DISCARD_NONE;
}

Discard discard_find(Task *task, const Calls *calls) {
  Search search = {.task = task,
                   .calls = calls,
                   .pieces = calls->outline.pieces,
                   .steps_left = (Int64)calls->outline.count * READINGS + SPARE_STEPS};
  if (!calls->count) return DISCARD_NONE;
  search.seen = task_alloc(task, (size_t)calls->outline.count + 1, sizeof *search.seen);
  for (int i = 0; i < calls->count && search.seen; i++) {
    if (!calls->aggregate && has_fixed_arguments(&search, calls->positions[i])) continue;
    add_trail(&search, (Trail){.at = calls->positions[i], .aggregated = calls->aggregate});
  }
  while (search.next < search.trail_count && take_step(&search)) {
    Discard discard = follow(&search, search.trails[search.next++]);
    if (discard) return discard;
  }
  return take_step(&search) ? DISCARD_NONE : DISCARD_UNKNOWN;
}
