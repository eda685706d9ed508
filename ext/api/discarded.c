/* Refuses a call whose result the statement may discard, for it would act on rows that the user
 * never meant. SQLite does not tell a function who calls it, so this reads the statements that are
 * running, and the TEMP views and triggers, which alone may call such a function. */
#include "ext/api/api.h"

#include "ext/api/discard.h"
#include "ext/base/query.h"

static const char *const causes[] = {
    [DISCARD_NONE] = "",
    [DISCARD_BY_SORT] = "SQLite calls it before ORDER BY and the limit choose among them",
    [DISCARD_BY_MERGED_SORT] =
        "SQLite may merge the subqueries, and call it before an ORDER BY and a LIMIT of theirs",
    [DISCARD_BY_LIMIT] =
        "with DISTINCT, a window or UNION, SQLite calls it before the limit applies",
    [DISCARD_BY_COMPOUND] = "SQLite calls it before EXCEPT or INTERSECT applies",
    [DISCARD_BY_HAVING] = "an aggregate runs before HAVING or OFFSET applies",
    [DISCARD_BY_BRANCH] = "an aggregate runs even if CASE, iif, coalesce, AND or OR passes it over",
    [DISCARD_BY_OPERAND] = "in a result column, SQLite evaluates both sides of AND and OR",
    [DISCARD_BY_IDLE_LIMIT] = "an aggregate takes every row, whatever the limit",
    [DISCARD_BY_CONDITION] = "the call, or its alias, is used to filter, group or order them",
    [DISCARD_BY_OUTER_QUERY] = "SQLite may call it before the outer query filters or limits them",
    [DISCARD_UNKNOWN] = "its SQL is not available, or is too involved to check"};

typedef struct Inquiry {
  Task *task;
  const Function *function;
  const char *views, *triggers; /* the TEMP ones that matter, once they are read */
  bool found;                   /* some SQL calls the function */
} Inquiry;

static bool mentions(const char *sql, const char *word) {
  for (const char *at = sql; at && *at; at++) {
    if ((*at | ' ') == *word && has_prefix(at, word)) return true;
  }
  return false;
}

static bool asks_for_dry_run(Task *task, const Function *function, const char *options) {
  return function->options &&
         option_flag(options_read(task, options, function->options), "dry_run", false);
}

static bool is_true_argument(const Piece *piece) {
  if (token_in(piece->token, "1 TRUE")) return token_in(piece[1].token, ", )");
  return token_is(piece->token, "json") && token_spells(piece[2].token, "true") &&
         token_is(piece[3].token, ")") && token_in(piece[4].token, ", )");
}

/* Whether the SQL itself shows that the call at `name` is a dry run. */
static bool is_written_as_dry_run(const Inquiry *inquiry, const Piece *pieces, int name) {
  int end = pieces[name + 1].partner;
  const Piece *last = &pieces[end - 1];
  if (last->item != inquiry->function->most - 1) return false;
  if (token_kind(last->token) == TOKEN_STRING && token_is(last[-1].token, ",")) {
    const char *options = token_name(inquiry->task, last->token);
    return mentions(options, "dry_run") &&
           asks_for_dry_run(inquiry->task, inquiry->function, options);
  }
  const Piece *bracket = &pieces[last->partner];
  if (!last->partner || !token_is(bracket[-1].token, "json_object") ||
      !token_is(bracket[-2].token, ","))
    return false;
  int times_named = 0;
  bool dry = false;
  for (const Piece *piece = bracket + 1; piece < last; piece++) {
    if (piece->bracket != last->partner || piece->item % 2 ||
        token_kind(piece->token) != TOKEN_STRING || !token_spells(piece->token, "dry_run"))
      continue;
    times_named++;
    dry = is_true_argument(piece + 2);
  }
  return dry && times_named == 1;
}

static Discard examine(Inquiry *inquiry, const char *sql, sqlite3_stmt *statement) {
  Task *task = inquiry->task;
  const Function *function = inquiry->function;
  if (inquiry->views && *inquiry->views) sql = format(task, "%s%s", inquiry->views, sql);
  if (!mentions(sql, function->name)) return DISCARD_NONE;
  Calls calls = {outline_read(task, sql), .function = function->name, .aggregate = !function->run,
                 .statement = statement};
  const Piece *pieces = calls.outline.pieces;
  for (int at = 1; at <= calls.outline.count; at++) {
    if (!token_is(pieces[at + 1].token, "(") || !token_spells(pieces[at].token, function->name))
      continue;
    inquiry->found = true;
    if (!is_written_as_dry_run(inquiry, pieces, at)) PUSH(task, calls.positions, calls.count, at);
  }
  return discard_find(task, &calls);
}

static void read_temp_schema(Inquiry *inquiry) {
  if (inquiry->views) return;
  Task *task = inquiry->task;
  Text views = text_new(task), triggers = text_new(task);
  for (Query q = query_open(task,
                            "SELECT type = 'view', sql FROM sqlite_temp_master"
                            " WHERE type IN ('view', 'trigger')",
                            NO_VALUES);
       query_next(&q);) {
    /* The SQL may end in a comment of either kind. */
    text_add(column_int(&q, 0) ? &views : &triggers, "%s\n/**/;", column_text(&q, 1));
  }
  inquiry->views = mentions(text_of(&views), inquiry->function->name) ? text_of(&views) : "";
  inquiry->triggers = text_of(&triggers);
}

/* The statements that may be the caller. One that holds a row is most likely waiting for the host,
 * as a dry run is while the host acts on its rows; it counts only if no other has the call. */
static sqlite3_stmt **find_statements(Inquiry *inquiry, int *count) {
  Task *task = inquiry->task;
  sqlite3_stmt **statements = NULL;
  bool has_caller = false;
  for (sqlite3_stmt *statement = sqlite3_next_stmt(task->db->handle, NULL); statement;
       statement = sqlite3_next_stmt(task->db->handle, statement)) {
    if (!sqlite3_stmt_busy(statement) || !sqlite3_sql(statement)) continue;
    PUSH(task, statements, *count, statement);
    has_caller |=
        !sqlite3_data_count(statement) && mentions(sqlite3_sql(statement), inquiry->function->name);
  }
  int kept = 0;
  for (int i = 0; i < *count; i++) {
    if (!has_caller || !sqlite3_data_count(statements[i])) statements[kept++] = statements[i];
  }
  *count = kept;
  return statements;
}

static Discard examine_statements(Inquiry *inquiry, bool *writes) {
  int count = 0;
  sqlite3_stmt **statements = find_statements(inquiry, &count);
  Discard discard = DISCARD_NONE;
  for (int i = 0; i < count && !discard; i++) {
    const char *sql = sqlite3_sql(statements[i]);
    *writes |= !sqlite3_stmt_readonly(statements[i]);
    /* The usual call, which reads no table, is spared the query. */
    if (*writes || mentions(sql, "from") || !mentions(sql, inquiry->function->name))
      read_temp_schema(inquiry);
    discard = examine(inquiry, sql, statements[i]);
  }
  return discard;
}

/* `place` is set to the SQL that is at fault. */
static Discard find_discard(Task *task, const Function *function, const char **place) {
  /* The outline of a long statement is freed before the verb runs. */
  Task scratch = {.db = task->db};
  Inquiry inquiry = {.task = &scratch, .function = function};
  bool writes = false;
  Discard discard = examine_statements(&inquiry, &writes);
  if (!discard && writes) {
    discard = examine(&inquiry, inquiry.triggers, NULL);
    if (discard) *place = "a TEMP trigger";
  }
  task_merge(task, &scratch);
  return discard || inquiry.found ? discard : DISCARD_UNKNOWN;
}

static const char *safe_form(Task *task, const Function *function) {
  if (!function->run) {
    return format(task, "SELECT %s('t', id) FROM t WHERE id IN (SELECT id FROM t ...)",
                  function->name);
  }
  const char *arguments = function->verb == verb_undo        ? "id"
                          : function->verb == verb_anonymize ? "'t', id, '{...}'"
                          : function->fewest == 2            ? "'t', id"
                                                             : "name";
  const char *source = function->verb == verb_undo ? "id FROM tombstone_log"
                       : function->fewest >= 2     ? "id FROM t"
                                                   : "name FROM tombstone_tables";
  return format(task, "SELECT %s(%s) FROM (SELECT %s ORDER BY ... LIMIT ...)", function->name,
                arguments, source);
}

void refuse_if_discarded(Invocation *invocation, const char *options) {
  Task *task = &invocation->task;
  const Function *function = invocation->function;
  if (failed(task)) return;
  /* With a negative number, SQLite keeps the data until the statement is reset, whatever the
   * arguments. Should it not, the statement is only examined again. */
  int slot = -1 - (int)(hash_bytes(function->name, strlen(function->name)) >> 2);
  const char *const *cause = sqlite3_get_auxdata(invocation->context, slot);
  const char *place = "the statement";
  if (!cause) {
    cause = &causes[find_discard(task, function, &place)];
    if (failed(task)) return;
    sqlite3_set_auxdata(invocation->context, slot, (void *)cause, NULL);
  }
  if (cause == &causes[DISCARD_NONE] || asks_for_dry_run(task, function, options)) return;
  task_fail(task, SQLITE_ERROR,
            "%s could act on rows that %s then discards: %s; choose the rows in a subquery, and "
            "call it in the outermost SELECT: %s",
            function->name, place, *cause, safe_form(task, function));
}
