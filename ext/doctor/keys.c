/* reusable_keys and key_held_by_deleted: what becomes of a deleted row's primary key. */
#include "ext/doctor/families.h"
#include "ext/setup/constraints/reuse_keys.h"

void doctor_reusable_keys(Findings *findings, const Writer *w, const Table *table,
                          bool has_undeclared_child) {
  Task *task = w->task;
  if (table->strategy != STRATEGY_TRASH || !may_reuse_keys(task, w->catalog, table)) return;
  report(findings, task,
         (Finding){has_undeclared_child ? "warning" : "info", "reusable_keys", table->name,
                   format(task,
                          "SQLite may give the %s of a trashed row of %s to a new row, and what "
                          "refers to it without a relation then means the new row; the option "
                          "\"reuse_keys\": false prevents that",
                          table->shape.key[0].column->name, table->name),
                   enable_call(task, table, "{\"reuse_keys\": false}")});
}

/* A key that was made up for the row, so that nobody inserts it twice. */
static bool has_surrogate_key(const Shape *shape) {
  if (shape->key_count != 1) return false;
  const char *name = shape->key[0].column->name;
  return shape->integer_key || same_name(name, "id") || same_name(name, "uuid") ||
         same_name(name, "guid");
}

void doctor_held_key(Findings *findings, Task *task, const Table *table) {
  if (table->strategy != STRATEGY_SOFT || table->unique_live) return;
  if (is_keyless(table) || has_surrogate_key(&table->shape)) return;
  Text key = text_new(task);
  for (int i = 0; i < table->shape.key_count; i++) {
    text_join(&key, ", ", "%s", sql_column(task, NULL, table->shape.key[i].column));
  }
  report(findings, task,
         (Finding){"warning", "key_held_by_deleted", table->name,
                   format(task,
                          "deleted rows of %s keep their PRIMARY KEY(%s), so it cannot be inserted "
                          "again; with the option \"unique\": \"live\", an insert through %s_live "
                          "moves the deleted row to the trash",
                          table->name, text_of(&key), table->name),
                   enable_call(task, table, UNIQUE_LIVE)});
}
