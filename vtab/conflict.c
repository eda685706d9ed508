#include "vtab/conflict.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

/* How some SQL writes to the virtual table `name`, and to others. */
typedef struct Writes {
  const char *name;
  bool with_abort, without_abort, other_with_abort;
} Writes;

/* Reads the head of the statement that starts at `token`, past any WITH clause or trigger header.
 */
static void note_write(Writes *writes, Token token) {
  while (token_kind(token) != TOKEN_END && !token_in(token, "INSERT UPDATE")) {
    token = token_skip(token);
  }
  if (token_kind(token) == TOKEN_END) return;
  token = token_next(token);
  bool aborts = token_is(token, "OR") && token_is(token_next(token), "ABORT");
  if (token_is(token, "OR")) token = token_next(token_next(token));
  if (token_is(token, "INTO")) token = token_next(token);
  if (token_is(token_next(token), ".")) token = token_next(token_next(token));
  bool is_target = token_spells(token, writes->name);
  writes->with_abort |= is_target && aborts;
  writes->without_abort |= is_target && !aborts;
  writes->other_with_abort |= !is_target && aborts;
}

static void note_trigger(Writes *writes, const char *sql) {
  if (!sql) return;
  for (Token token = token_at(sql); *token.start;) {
    bool ends_statement = token_kind(token) == TOKEN_END;
    Token next = ends_statement ? token_at(token_end(token) + 1) : token_next(token);
    if (ends_statement || token_is(token, "BEGIN")) note_write(writes, next);
    token = next;
  }
}

/* Nothing tells which trigger is running, so all that write to the table have to agree. */
static bool triggers_say_abort(Task *task, const Schema *schema, const char *name) {
  Writes writes = {.name = name};
  for (int i = 0; i < schema->count; i++) {
    const SchemaEntry *entry = &schema->entries[i];
    if (same_text(entry->type, "trigger") && !name_is_internal(entry->name))
      note_trigger(&writes, entry->sql);
  }
  for (Query q =
           query_open(task, "SELECT sql FROM temp.sqlite_master WHERE type = 'trigger'", NO_VALUES);
       query_next(&q);) {
    note_trigger(&writes, column_text(&q, 0));
  }
  return writes.with_abort && !writes.without_abort;
}

/* sqlite3_vtab_on_conflict gives ABORT for a statement without a clause too. */
static bool sql_says_abort(Task *task, const VirtualTable *table) {
  sqlite3 *handle = task->db->handle;
  Writes writes = {.name = format(task, "%s%s", table->table->name, kind_suffixes[table->kind])};
  for (sqlite3_stmt *statement = sqlite3_next_stmt(handle, NULL); statement;
       statement = sqlite3_next_stmt(handle, statement)) {
    /* One that holds a row of its RETURNING clause has done its writing. */
    if (!sqlite3_stmt_busy(statement) || sqlite3_stmt_readonly(statement) ||
        sqlite3_data_count(statement) || !sqlite3_sql(statement))
      continue;
    Token first = token_at(sqlite3_sql(statement));
    while (*first.start == ';') {
      first = token_at(token_end(first) + 1);
    }
    note_write(&writes, first);
  }
  if (writes.with_abort || writes.without_abort) return writes.with_abort;
  /* A trigger is writing, and a clause of the statement that fired it overrides its own. */
  return writes.other_with_abort || triggers_say_abort(task, &table->catalog->schema, writes.name);
}

const char *conflict_clause(Task *task, const VirtualTable *table) {
  int policy = sqlite3_vtab_on_conflict(task->db->handle);
  if (policy == SQLITE_IGNORE) return " OR IGNORE";
  if (policy == SQLITE_REPLACE) return " OR REPLACE";
  if (failed(task) || !table->table->shape.has_conflict_clause) return "";
  /* SQLite itself applies FAIL and ROLLBACK to the error that we return. */
  return policy != SQLITE_ABORT || sql_says_abort(task, table) ? " OR ABORT" : "";
}
