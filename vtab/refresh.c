/* Keeping a virtual table in step with the schema. */
#include "ext/base/query.h"
#include "vtab/plan.h"

/* Whether SQLite can start the caller's statement again unseen: none has returned a row yet. */
static bool can_start_again(sqlite3 *handle) {
  enum { STEPS_TO_CHECK_SCHEMA = 3 };
  for (sqlite3_stmt *statement = sqlite3_next_stmt(handle, NULL); statement;
       statement = sqlite3_next_stmt(handle, statement)) {
    if (sqlite3_stmt_busy(statement) &&
        sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_VM_STEP, 0) > STEPS_TO_CHECK_SCHEMA) {
      return false;
    }
  }
  return true;
}

static bool uses_every_column(const VirtualTable *table, sqlite3_uint64 used) {
  enum { USED_COLUMN_BITS = 64 };
  sqlite3_uint64 all =
      table->column_count >= USED_COLUMN_BITS ? ~0ULL : (1ULL << table->column_count) - 1;
  return (used & all) == all;
}

void table_refresh(Task *task, VirtualTable *table, sqlite3_uint64 columns_used) {
  Catalog *catalog = connection_refresh(task, table->connection);
  if (!catalog) return;
  const Table *now = catalog_find(catalog, table->table->name);
  bool fits = now && now->marked && declared_alike(table->table, now, table->column_count);
  /* A statement that may say * must not quietly miss a new column. */
  if (!fits ||
      (now->shape.column_count > table->column_count && uses_every_column(table, columns_used))) {
    bool again = can_start_again(task->db->handle);
    db_expire_statements(task);
    task_fail(
        task, again ? SQLITE_SCHEMA : SQLITE_ERROR,
        "%s has changed since this statement was prepared; run it again, after tombstone_sync() if "
        "the change was a migration",
        table->table->name);
    return;
  }
  bool lost_stamp = now->strategy == STRATEGY_SOFT && !has_stamp(now);
  if (now->drift &&
      (lost_stamp || (table->kind != KIND_LIVE && (now->record.trash || !now->traced)))) {
    task_fail(task, SQLITE_ERROR, "%s %s; run tombstone_sync()", now->name, now->drift);
    return;
  }
  if (catalog == table->catalog) return;
  plans_clear(table);
  catalog->references++;
  catalog_release(table->catalog);
  table->catalog = catalog;
  table->table = now;
}
