/* Small pieces of SQL text, in the task's memory.
 *
 * None uses a JSON function: before SQLite 3.42, trusted_schema=OFF bars those from triggers. */
#ifndef TOMBSTONE_BASE_SQL_H
#define TOMBSTONE_BASE_SQL_H

#include "ext/base/shape.h"

const char *sql_name(Task *task, const char *name);

/* `row`."name", or the name alone if `row` is NULL. */
const char *sql_column(Task *task, const char *row, const Column *column);

/* A literal for the value as a column of that affinity would store it. */
const char *sql_literal(Task *task, Value value, Affinity affinity);

/* The value of `expression` with the affinity applied. CAST alone would turn 'abc' into 0. */
const char *sql_with_affinity(Task *task, const char *expression, Affinity affinity);

/* The same, down to turning 3.0 into 3, for a value that is to be shown as a column holds it. */
const char *sql_as_stored(Task *task, const char *expression, Affinity affinity);

/* The value unchanged, as an expression that compares as a column of that affinity does. */
const char *sql_comparing_as(Task *task, const char *expression, Affinity affinity);

/* Whether the value is a number, or text that spells one. */
const char *sql_is_number(Task *task, const char *expression);

/* The text of `expression`, cut as quoted_part would, or somewhat sooner. */
const char *sql_quoted_part(Task *task, const char *expression);

/* " COLLATE name", or "" if `wanted` is what would be used anyway. */
const char *sql_collate(Task *task, const char *wanted, const char *otherwise);

/* The JSON text of a value, but for sql_json_finish. A blob is {"hex":"..."}. */
const char *sql_json(Task *task, const char *expression);

/* Escapes the control characters in text made of sql_json parts. */
const char *sql_json_finish(Task *task, const char *expression);

/* Joins any number of terms with an operator, nested so as to stay within SQLite's depth limit. */
const char *sql_combine(Task *task, Names terms, const char *op);

#endif
