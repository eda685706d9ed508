#include "ext/base/query.h"

#include "ext/base/masks.h"
#include "ext/base/tokens.h"

Query query_open(Task *task, const char *sql, Values values) {
  Query query = {task, db_acquire(task, sql)};
  if (!query.cached) return query;
  sqlite3_stmt *statement = db_statement(query.cached);
  int wanted = sqlite3_bind_parameter_count(statement);
  for (int i = 0; i < values.count && i < wanted; i++) {
    int rc = value_bind(statement, i + 1, values.items[i]);
    if (rc != SQLITE_OK) db_fail(task, rc);
  }
  return query;
}

void query_close(Query *query) {
  if (query->cached) db_release(query->task->db, query->cached);
  query->cached = NULL;
}

bool query_next(Query *query) {
  if (query->cached && !failed(query->task)) {
    int rc = db_step(query->task->db, db_statement(query->cached));
    if (rc == SQLITE_ROW) return true;
    if (rc != SQLITE_DONE) db_fail(query->task, rc);
  }
  query_close(query);
  return false;
}

Query query_snapshot(Task *task) {
  Query query = query_open(task, "SELECT count(*) FROM main.sqlite_master", NO_VALUES);
  query_next(&query);
  return query;
}

Int64 column_int(const Query *query, int column) {
  return sqlite3_column_int64(db_statement(query->cached), column);
}

const char *column_text(const Query *query, int column) {
  sqlite3_stmt *statement = db_statement(query->cached);
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return NULL;
  const char *text = (const char *)sqlite3_column_text(statement, column);
  if (!text) task_out_of_memory(query->task);
  return copy_text(query->task, text ? text : "");
}

Value column_borrow(const Query *query, int column) {
  /* The connection's mutex is held throughout a call from SQLite, so the value is protected. */
  return value_borrow(query->task, sqlite3_column_value(db_statement(query->cached), column));
}

Value column_value(const Query *query, int column) {
  return value_copy(query->task, column_borrow(query, column));
}

Int64 query_run(Task *task, const char *sql, Values values) {
  Query query = query_open(task, sql, values);
  while (query_next(&query)) {
  }
  return failed(task) ? 0 : sqlite3_changes64(task->db->handle);
}

static const char *literal_of(Task *task, Value value) {
  if (value.type == SQLITE_TEXT)
    return format(task, "%Q", copy_bytes(task, value.bytes, (size_t)value.length));
  const char *literal = query_text(task, "SELECT quote(?1)", VALUES(value));
  /* After another minus sign, it would start a comment. */
  return literal && *literal == '-' ? format(task, "(%s)", literal) : literal;
}

/* sqlite3_expanded_sql would not do: it is meant for tracing, so it cuts values short in some
 * builds, and comments all out within a nested statement. */
static void add_to_script(Task *task, Text *script, const char *sql, Values values) {
  int highest = 0;
  for (Token token = token_at(sql); token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (!token_is(token, "?")) continue;
    text_add_bytes(script, sql, (size_t)(token.start - sql));
    int number = 0;
    for (sql = token_end(token); is_digit(*sql); sql++) {
      number = number * 10 + (*sql - '0');
    }
    if (!number) number = highest + 1;
    if (number > highest) highest = number;
    text_add(script, "%s",
             number <= values.count ? literal_of(task, values.items[number - 1]) : "NULL");
  }
  text_add(script, "%s;\n", sql);
  if (failed(script->task)) task_out_of_memory(task);
}

void query_change(Task *task, const char *sql, Values values) {
  require_unmasked_index(task, sql);
  Query query = query_open(task, sql, values);
  task->db->set_up_changes++;
  task->db->fate = CHANGES_PENDING;
  if (task->db->script && !failed(task)) add_to_script(task, task->db->script, sql, values);
  while (query_next(&query)) {
  }
  if (task->db->escape) db_renew_escape(task);
}

Value query_value(Task *task, const char *sql, Values values) {
  Query query = query_open(task, sql, values);
  Value value = query_next(&query) ? column_value(&query, 0) : (Value){0};
  query_close(&query);
  return value;
}

Int64 query_int(Task *task, const char *sql, Values values) {
  Query query = query_open(task, sql, values);
  Int64 integer = query_next(&query) ? column_int(&query, 0) : 0;
  query_close(&query);
  return integer;
}

const char *query_text(Task *task, const char *sql, Values values) {
  Query query = query_open(task, sql, values);
  const char *text = query_next(&query) ? column_text(&query, 0) : NULL;
  query_close(&query);
  return text;
}

void db_expire_statements(Task *task) {
  /* Setting a flag does it, even to the value that the flag has. */
  Int64 flag = query_int(task, "PRAGMA recursive_triggers", NO_VALUES);
  query_run(task, format(task, "PRAGMA recursive_triggers = %lld", flag), NO_VALUES);
}
