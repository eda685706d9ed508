#include "ext/verbs/free_key.h"

#include "ext/base/query.h"
#include "ext/catalog/meanings.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/keys.h"

/* Appends the deleted row that holds the key to `rows`, as a located one. */
static void find_holder(Operation *operation, const Table *table, Names columns,
                        const Value *values, const Value *locator, Packed *rows) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place base = in_base(table);
  int parts = table->shape.key_count;
  int width = name_width(base, LOCATOR);
  Value *bound = task_alloc(task, (size_t)parts + (size_t)width, sizeof(Value));
  if (!bound) return;
  if (locator) memcpy(bound + parts, locator, (size_t)width * sizeof(Value));
  Text same_key = text_new(task);
  bool is_written = false;
  for (int i = 0; i < parts; i++) {
    const Column *column = table->shape.key[i].column;
    int position = names_find(columns, column->name);
    const char *value = format(task, "?%d", i + 1);
    if (position >= 0) {
      bound[i] = values[position];
      is_written = true;
    } else if (locator) {
      value = format(task, "(SELECT +\"%w\" FROM %s WHERE %s)", column->name, place_name(w, base),
                     has_bound_locator(w, base, NULL, parts + 1));
    } else {
      bound[i] = constant_default(task, column);
    }
    text_add(&same_key, " AND %s = %s%s", sql_column(task, "c", column), value,
             name_collation(w, base, IDENTITY, i));
  }
  if (!is_written) return;
  if (locator) text_add(&same_key, " AND NOT (%s)", has_bound_locator(w, base, "c", parts + 1));
  const char *sql = format(task, "SELECT 0, %s FROM %s%s", name_list(w, base, LOCATOR, "c"),
                           deleted_rows(w, base), text_of(&same_key));
  for (Query q = query_open(task, sql, (Values){bound, parts + width}); query_next(&q);) {
    for (int i = 0; i <= width; i++) {
      packed_add(task, rows, column_borrow(&q, i));
    }
  }
}

static void refuse_live_children(Operation *operation, const Table *table) {
  const char *child = query_text(
      operation->task,
      "SELECT name FROM main._tombstone_work CROSS JOIN main._tombstone_tables ON id = abs(t)"
      " WHERE op = ?1 AND (was IS NULL OR " IS_DESTROYED ")",
      operation_values(operation, NO_VALUES));
  if (!child) return;
  task_fail(
      operation->task, SQLITE_CONSTRAINT,
      "a deleted row of %s has that key, and cannot give it up while rows of %s depend on it; "
      "restore that row instead, or delete those first",
      table->name, child);
}

static bool move_to_trash(Operation *operation) {
  Task *task = operation->task;
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  /* Nothing is deleted, so the entry is blank: it only gives the move a number. */
  operation->flags |= FLAG_MOVES | FLAG_DESTROYS;
  operation_open(operation, NULL, table, NULL);
  Seed seed = {in_base(table), "1", MODE_MOVE, NULL, NULL};
  seed_rows(operation, &seed, 1, NULL);
  operation_plan(operation, VERB_REMOVE);
  refuse_live_children(operation, table);
  operation_apply(operation, VERB_REMOVE, 0, operation->catalog->group_count);
  /* No undo of this move will carry the rows back, so each is there for its own deletion's sake. */
  for (int i = 0; i < operation->catalog->present_count && !failed(task); i++) {
    const Table *moved = operation->catalog->tables.items[i];
    if (!operation->touched[moved->rank] || !moved->trash || !has_stamp(moved)) continue;
    const Writer *w = &operation->w;
    operation_change(
        operation,
        format(
            task,
            "UPDATE %s SET _ts_carrier = NULL WHERE _ts_carrier = ?1 AND (_deletion IS NULL OR _deletion IN"
            " (SELECT was FROM main._tombstone_work WHERE op = ?1))%s",
            place_name(w, in_trash(moved)), place_filter(w, in_trash(moved), NULL)));
  }
  return operation_finish(operation, table, true);
}

const Table *free_key(Operation *operation, const Table *table, Names columns, const Value *values,
                      const Value *locator) {
  Task *task = operation->task;
  if (!table->unique_live || !has_stamp(table)) return table;
  Packed holder = {0};
  find_holder(operation, table, columns, values, locator, &holder);
  if (holder.length) {
    table = operation_need_trash(operation, table);
    const Call *outer = operation->call;
    Call move = {.connection = outer->connection,
                 .table = outer->table,
                 .rows = &holder,
                 .located = true,
                 .nested = true};
    with_secure_delete(task, &move, move_to_trash);
  }
  packed_free(&holder);
  return failed(task) ? NULL : table;
}
