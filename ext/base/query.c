#include "ext/base/query.h"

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

void query_change(Task *task, const char *sql, Values values) {
  Query query = query_open(task, sql, values);
  Text *script = task->db->script;
  task->db->set_up_changes++;
  task->db->fate = CHANGES_PENDING;
  if (script && !failed(task)) {
    char *expanded = sqlite3_expanded_sql(db_statement(query.cached));
    if (expanded) text_add(script, "%s;\n", expanded);
    if (!expanded || failed(script->task)) task_out_of_memory(task);
    sqlite3_free(expanded);
  }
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
