/* Creating the tables, and random writes. Each write goes to the model first, which says how many
 * rows the subject must change, or how it must fail. */
#include "test/model/differential/write.h"

#include "test/model/differential/condition.h"
#include "test/support/database.h"

enum { MAX_FIRST_ROWS = 24, MAX_INDEXES = 3 };

static const struct {
  const char *suffix;
  const char *condition;
} VIEWS[] = {{"_live", "tag NOT IN deleted"}, {"_all", "true"}, {"_trash", "tag IN deleted"}};

/* Refills the reference's three tables from the model, and compares all their rows. */
static void compare_contents(Pair *pair, const Table *table) {
  char *columns = table_writable_columns(table);
  const char *rowid = table->without_rowid ? "" : "rowid, ";
  for (size_t i = 0; i < COUNT_OF(VIEWS); i++) {
    char *name = text_format("%s%s", table->name, VIEWS[i].suffix);
    pair_run_reference(pair, text_format("DELETE FROM %s; INSERT INTO %s(%s%s)"
                                         " SELECT %s%s FROM %s_model WHERE %s",
                                         name, name, rowid, columns, rowid, columns, table->name,
                                         VIEWS[i].condition));
    Query query = {
        .sql = text_format("SELECT %s, c%d FROM %z", columns, table->column_count - 1, name)};
    pair_compare(pair, &query);
    sqlite3_free(query.sql);
  }
  sqlite3_free(columns);
}

/* Runs a write, and returns "N changes" or the kind of error. */
static char *outcome_of(sqlite3 *db, const Query *statement, bool *succeeded) {
  TextList no_rows = {0};
  int rc = answer_fetch(db, statement, &no_rows);
  *succeeded = rc == SQLITE_OK;
  text_list_clear(&no_rows);
  if (*succeeded) return text_format("%d changes", sqlite3_changes(db));
  return text_format("%s", sqlite3_errstr(rc & 0xff));
}

/* Takes over both statements. */
static void write_both(Pair *pair, const Table *table, Query on_model, Query on_subject) {
  bool succeeded = false;
  char *expected = outcome_of(pair->reference, &on_model, &succeeded);
  /* In the model a deleted row keeps its key, but in the trash it does not. */
  if (!pair->failed && (succeeded || table->strategy != STRATEGY_TRASH)) {
    char *actual = outcome_of(pair->subject, &on_subject, &succeeded);
    if (!text_equal(expected, actual)) {
      char *problem = text_format("expected: %s\n  actual: %s (%s)", expected, actual,
                                  sqlite3_errmsg(pair->subject));
      pair_fail(pair, on_subject.sql, problem);
      sqlite3_free(problem);
    }
    pair->comparisons++;
    text_list_take(&pair->history, text_format("%s", on_subject.sql));
    sqlite3_free(actual);
  }
  sqlite3_free(expected);
  sqlite3_free(on_model.sql);
  sqlite3_free(on_subject.sql);
  compare_contents(pair, table);
}

/* Returns the part of an INSERT after the table's name. */
static char *random_rows(Pair *pair, const Table *table, size_t count) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  char *columns = table_writable_columns(table);
  sqlite3_str_appendf(sql, "(%s) VALUES ", columns);
  sqlite3_free(columns);
  for (size_t row = 0; row < count; row++) {
    sqlite3_str_appendall(sql, row ? ", (" : "(");
    for (int i = 0; i < table->column_count; i++) {
      if (table->columns[i].formula) continue;
      sqlite3_str_appendf(sql, "%s, ", table_random_value(&pair->random, table, i));
    }
    sqlite3_str_appendf(sql, "%d)", ++pair->last_tag);
  }
  return text_finish(sql);
}

static void insert_rows(Pair *pair, const Table *table) {
  char *rows = random_rows(pair, table, 1 + random_below(&pair->random, 3));
  write_both(pair, table, (Query){.sql = text_format("INSERT INTO %s_model%s", table->name, rows)},
             (Query){.sql = text_format("INSERT INTO %s_live%s", table->name, rows)});
  sqlite3_free(rows);
}

static char *random_condition(Pair *pair, const Table *table) {
  Scope scope = {.random = &pair->random, .tables = pair->tables, .sql = sqlite3_str_new(NULL)};
  scope.sources[scope.source_count++] = (Source){table, "_live"};
  append_condition(&scope, 2);
  return text_finish(scope.sql);
}

static void update_rows(Pair *pair, const Table *table) {
  int writable = table->column_count - (table->columns[table->column_count - 1].formula != NULL);
  int column = (int)random_below(&pair->random, (size_t)writable);
  char *value = text_format("%s", table_random_value(&pair->random, table, column));
  /* Keys get constants only: whether other values collide depends on the order of the rows. */
  if (column >= table->key_count && random_chance(&pair->random, 30)) {
    value =
        text_format("coalesce(c%d, %z)", (int)random_below(&pair->random, (size_t)writable), value);
  }
  char *condition = random_condition(pair, table);
  Query on_model = {.sql = text_format("UPDATE %s_model SET c%d = %s"
                                       " WHERE tag IN (SELECT tag FROM %s_live AS s0 WHERE %s)",
                                       table->name, column, value, table->name, condition)};
  Query on_subject = {.sql = text_format("UPDATE %s_live AS s0 SET c%d = %z WHERE %z", table->name,
                                         column, value, condition)};
  write_both(pair, table, on_model, on_subject);
}

/* Frees the condition. */
static void delete_rows(Pair *pair, const Table *table, char *condition) {
  char *rows = text_format("FROM %s_live AS s0 WHERE %z", table->name, condition);
  write_both(pair, table, (Query){.sql = text_format("INSERT INTO deleted SELECT tag %s", rows)},
             (Query){.sql = text_format("DELETE %s", rows)});
  sqlite3_free(rows);
}

void write_random(Pair *pair, const Table *table) {
  size_t choice = random_below(&pair->random, 10);
  if (choice < 5) {
    insert_rows(pair, table);
  } else if (choice < 8) {
    update_rows(pair, table);
  } else {
    /* Half of the matches at most, or few live rows would be left. */
    delete_rows(pair, table, text_format("%z AND tag %% 2", random_condition(pair, table)));
  }
}

static void add_indexes(Pair *pair, const Table *table) {
  for (int number = (int)random_below(&pair->random, MAX_INDEXES + 1); number > 0; number--) {
    pair_run_subject(pair, table_random_index_sql(&pair->random, table, number));
  }
}

static void mark(Pair *pair, const Table *table) {
  pair_run_subject(pair,
                   text_format("SELECT tombstone_enable(%Q, '{\"strategy\": \"%s\"}')", table->name,
                               table->strategy == STRATEGY_SOFT ? "soft" : "trash"));
}

void write_new_table(Pair *pair, const Table *table) {
  bool marked = table->strategy != STRATEGY_UNMARKED;
  const char *model_suffix = marked ? "_model" : "";
  char *rows = random_rows(pair, table, 1 + random_below(&pair->random, MAX_FIRST_ROWS));
  pair_run_reference(pair, table_create_sql(table, model_suffix, true));
  pair_run_reference(pair,
                     text_format("INSERT OR IGNORE INTO %s%s%s", table->name, model_suffix, rows));
  pair_run_subject(pair, table_create_sql(table, "", true));
  pair_run_subject(pair, text_format("INSERT OR IGNORE INTO %s%z", table->name, rows));
  if (!marked) return;

  add_indexes(pair, table);
  mark(pair, table);
  for (size_t i = 0; i < COUNT_OF(VIEWS); i++) {
    pair_run_reference(pair, table_create_sql(table, VIEWS[i].suffix, false));
  }
  compare_contents(pair, table);
  delete_rows(pair, table, text_format("tag %% 3 = %d", (int)random_below(&pair->random, 3)));
}
