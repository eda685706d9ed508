#include "ext/base/masks.h"

#include "ext/base/tokens.h"

bool masks_are_possible(Task *task) {
  task->db->own_authorizer_ran = false;
  (void)sqlite3_finalize(db_prepare(task, "SELECT 1"));
  return !failed(task) && !task->db->own_authorizer_ran;
}

/* The count belongs to the query whose column it names, and makes that yield a row. Once the column
 * has become a NULL, it stays in the subquery, and there is no row. */
static bool reads_null(Task *task, const char *table, const char *column) {
  sqlite3_stmt *statement =
      db_prepare(task, format(task, "SELECT (SELECT count(c.\"%w\")) FROM main.\"%w\" c WHERE 0",
                              column, table));
  if (!statement) return false;
  int rc = db_step(task->db, statement);
  if (rc != SQLITE_ROW && rc != SQLITE_DONE) db_fail(task, rc);
  (void)sqlite3_finalize(statement);
  return rc == SQLITE_DONE;
}

/* RAISE is an error outside a trigger, so this compiles only if the value is left out. It never
 * runs. */
static bool skips_write(Task *task, MaskKind kind, const char *table, const char *column) {
  const char *sql =
      format(task,
             kind == MASK_UPDATE ? "UPDATE main.\"%w\" SET \"%w\" = RAISE(IGNORE)"
                                 : "INSERT INTO main.\"%w\"(\"%w\") VALUES (RAISE(IGNORE))",
             table, column);
  (void)sqlite3_finalize(db_prepare(task, sql));
  return !failed(task);
}

bool is_masked(Task *task, MaskKind kind, const char *table, const char *column) {
  if (failed(task)) return false;
  Task probe = {.db = task->db};
  bool masked = kind == MASK_READ ? reads_null(&probe, table, column)
                                  : skips_write(&probe, kind, table, column);
  if (probe.rc == SQLITE_ERROR || probe.rc == SQLITE_AUTH) task_end(&probe);
  task_merge(task, &probe);
  return masked;
}

void fail_masked(Task *task, MaskKind kind, const char *table, const char *column) {
  static const char actions[][16] = {"reads of", "updates of", "inserts into"};
  task_fail(task, SQLITE_AUTH,
            "this connection's authorizer answers SQLITE_IGNORE to %s %s%s%s, so this call would "
            "lose data; make it on a connection that has full access",
            actions[kind], table, kind == MASK_INSERT ? "" : ".",
            kind == MASK_INSERT ? "" : column);
}

void require_unmasked(Task *task, MaskKind kind, const char *table, const char *column) {
  if (masks_are_possible(task) && is_masked(task, kind, table, column))
    fail_masked(task, kind, table, column);
}

static bool is_column(Task *task, const char *table, const char *name) {
  if (failed(task)) return false;
  int rc = sqlite3_table_column_metadata(task->db->handle, "main", table, name, NULL, NULL, NULL,
                                         NULL, NULL);
  if (rc != SQLITE_OK && rc != SQLITE_ERROR) db_fail(task, rc);
  return rc == SQLITE_OK;
}

void require_unmasked_index(Task *task, const char *sql) {
  Token create = token_at(sql);
  Token type = token_next(create);
  if (!token_is(create, "CREATE") || !(token_is(type, "INDEX") || token_is(type, "UNIQUE")) ||
      !masks_are_possible(task)) {
    return;
  }
  Token token = token_next(token_seek(type, "ON"));
  const char *table = token_name(task, token);
  for (token = token_next(token); token_kind(token) != TOKEN_END; token = token_next(token)) {
    const char *name = token_name(task, token);
    if (token_kind(token) != TOKEN_SYMBOL && is_column(task, table, name))
      require_unmasked(task, MASK_READ, table, name);
  }
}
