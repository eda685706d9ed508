/* Running SQL in a task. Values are bound to ?1, ?2 and so on; ones that the SQL does not use are
 * ignored. Results live in the task's memory. */
#ifndef TOMBSTONE_BASE_QUERY_H
#define TOMBSTONE_BASE_QUERY_H

#include "ext/base/db.h"
#include "ext/base/value.h"

/* for (Query q = query_open(...); query_next(&q);) { ... }
 * The loop ends, and the query closes, at the last row or when the task fails. A loop that is left
 * in any other way must call query_close. */
typedef struct Query {
  Task *task;
  Cached *cached;
} Query;

Query query_open(Task *task, const char *sql, Values values);
bool query_next(Query *query);
void query_close(Query *query);

/* Holds one read transaction on the main database until the query is closed. */
Query query_snapshot(Task *task);

Int64 column_int(const Query *query, int column);
const char *column_text(const Query *query, int column); /* NULL for NULL */
Value column_value(const Query *query, int column);

/* Valid until the query moves on. */
Value column_borrow(const Query *query, int column);

/* Runs a statement to its end. Returns the number of rows that it changed, if it is DML. */
Int64 query_run(Task *task, const char *sql, Values values);

/* As query_run, for a change to the schema or the set-up, which Db.script records. */
void query_change(Task *task, const char *sql, Values values);

/* The first column of the first row: NULL, or 0, if there is no row. */
Value query_value(Task *task, const char *sql, Values values);
Int64 query_int(Task *task, const char *sql, Values values);
const char *query_text(Task *task, const char *sql, Values values);

/* Makes SQLite prepare every statement again. One that is running fails if it opens a table. */
void db_expire_statements(Task *task);

#endif
