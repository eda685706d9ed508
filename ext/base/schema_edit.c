#include "ext/base/schema_edit.h"

#include "ext/base/host.h"
#include "ext/base/masks.h"
#include "ext/base/query.h"

/* Fewer take only some milliseconds as statements. */
enum { FEWEST_STATEMENTS = 200 };

static void set_writable(Task *task, bool writable) {
  host_set_flag(task->db->handle, SQLITE_DBCONFIG_WRITABLE_SCHEMA, writable);
  Task renewal = {.db = task->db};
  db_renew_escape(&renewal);
  task_merge(task, &renewal);
}

bool schema_edit_begin(Task *task, int statements) {
  Db *db = task->db;
  bool in_our_savepoint = db->escape != NULL;
  if (!host_edits_schema() || statements < FEWEST_STATEMENTS || !in_our_savepoint || db->script)
    return false;
  /* A host's authorizer is owed a say on each object. And a host that has made the schema writable
   * may have left in it what SQLite cannot parse. */
  if (expiry_may_stop_a_statement(db->handle) || masks_are_possible(task) ||
      query_int(task, "PRAGMA writable_schema", NO_VALUES) || failed(task)) {
    return false;
  }
  set_writable(task, true);
  /* Defensive mode refuses this. */
  Task probe = {.db = db};
  (void)sqlite3_finalize(db_prepare(&probe, "DELETE FROM main.sqlite_master WHERE 0"));
  if (!failed(&probe)) return true;
  if (probe.rc == SQLITE_ERROR) task_end(&probe);
  task_merge(task, &probe);
  set_writable(task, false);
  return false;
}

void schema_edit_add(Task *task, SchemaEntry entry) {
  query_change(task, "INSERT INTO main.sqlite_master VALUES (?1, ?2, ?3, 0, ?4)",
               VALUES(text_value(entry.type), text_value(entry.name), text_value(entry.table),
                      text_value(entry.sql)));
}

typedef struct Row {
  Int64 rowid;
  const char *sql;
} Row;

void schema_edit_replace(Task *task, const Schema *schema, const char *const *texts) {
  Row *rows = NULL;
  int count = 0;
  for (Query q = query_open(task,
                            "SELECT rowid, name, type = 'trigger' FROM main.sqlite_master"
                            " WHERE sql IS NOT NULL AND name IS NOT NULL",
                            NO_VALUES);
       query_next(&q);) {
    const SchemaEntry *entry =
        (column_int(&q, 2) ? schema_find_trigger : schema_find)(schema, column_text(&q, 1));
    Row row = {column_int(&q, 0), entry ? texts[entry - schema->entries] : NULL};
    if (row.sql) PUSH(task, rows, count, row);
  }
  for (int i = 0; i < count; i++) {
    query_change(task,
                 *rows[i].sql ? "UPDATE main.sqlite_master SET sql = ?2 WHERE rowid = ?1"
                              : "DELETE FROM main.sqlite_master WHERE rowid = ?1",
                 VALUES(int_value(rows[i].rowid), text_value(rows[i].sql)));
  }
}

void schema_edit_end(Task *task) {
  /* Unlike writable_schema = RESET, this leaves SQLite aware that a rollback changes the schema. */
  Int64 version = query_int(task, "PRAGMA main.schema_version", NO_VALUES);
  query_change(task, format(task, "PRAGMA main.schema_version = %lld", version + 1), NO_VALUES);
  /* While the schema is writable, SQLite passes over what it cannot parse. */
  set_writable(task, false);
  if (failed(task)) return;
  query_run(task, "VALUES ((SELECT 1 FROM main.sqlite_master))", NO_VALUES);
  if (task->rc != SQLITE_CORRUPT) return;
  task_fail(task, SQLITE_ERROR, "SQLite refuses the new schema, so nothing has changed: %S",
            task_recover(task));
}
