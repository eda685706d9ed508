/* Random conditions, and the tables in scope that they draw their columns from. */
#ifndef TEST_MODEL_DIFFERENTIAL_CONDITION_H
#define TEST_MODEL_DIFFERENTIAL_CONDITION_H

#include "test/model/differential/schema.h"

enum { MAX_SOURCES = 5 };

/* A table in a FROM clause. Its alias is "s" and its position in the scope. */
typedef struct {
  const Table *table;
  const char *suffix;
} Source;

typedef struct {
  Random *random;
  const Table *tables; /* TABLE_COUNT of them. */
  sqlite3_str *sql;    /* Where the SQL goes. */
  Source sources[MAX_SOURCES];
  int source_count;
  /* SQLite skips sorting by a column that equals one value, even if that value's affinity makes
   * both '1' and '1.0' equal it. So if a query sorts or groups, such values have no affinity. */
  bool sorts;
} Scope;

/* Brings a random table into scope, and appends it with its alias. */
void append_source(Scope *scope);

/* Appends a column of any table in scope, now and then with an explicit collation. */
void append_term(Scope *scope);

/* Appends a comparison between the newest table in scope and an earlier one. */
void append_join_condition(Scope *scope);

/* Appends a condition in which AND, OR, NOT and subqueries nest at most `depth` deep. */
void append_condition(Scope *scope, int depth);

#endif
