#include "ext/rules/generated.h"

#include "ext/rules/unique.h"

static bool uses_pending(Task *task, const Shape *shape, const Column *column,
                         const bool *pending) {
  for (int i = 0; i < shape->column_count; i++) {
    const Column *other = &shape->columns[i];
    if (pending[i] && other != column && expression_mentions(task, column->formula, other))
      return true;
  }
  return false;
}

/* The value is the one that the row will have when it returns, which is what may conflict. */
static void add_assignment(Text *body, const Writer *w, const Table *table, const Column *column) {
  const char *trash = place_name(w, in_trash(table));
  const char *stamp =
      has_stamp(table)
          ? format(w->task, "iif(_ts_carrier IS NULL, _ts_live, \"%w\")", table->stamp.column->name)
          : NULL;
  const char *value = expression_over(w, table, trash, stamp, column->formula);
  text_add(body, "  UPDATE %s SET \"%w\" = %s\n    WHERE _ts_entry = new._ts_entry;\n", trash,
           column->name, sql_with_affinity(w->task, value, column->affinity));
}

void add_regeneration(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  const Shape *shape = &table->shape;
  bool *pending = task_alloc(task, (size_t)shape->column_count, sizeof(bool));
  if (!pending || !table->trash) return;
  Text sources = {.task = task};
  int count = 0;
  for (int i = 0; i < shape->column_count; i++) {
    pending[i] = shape->columns[i].generated;
    count += pending[i];
    if (!pending[i]) text_join(&sources, ", ", "\"%w\"", shape->columns[i].name);
  }
  Text body = {.task = task};
  /* Each comes after those that it uses. A function with a column's name can feign a cycle. */
  for (int rounds = count; rounds > 0; rounds--) {
    for (int i = 0; i < shape->column_count; i++) {
      const Column *column = &shape->columns[i];
      if (!pending[i] || (rounds > 1 && uses_pending(task, shape, column, pending))) continue;
      add_assignment(&body, w, table, column);
      pending[i] = false;
    }
  }
  const char *filter = place_filter(w, in_trash(table), "old");
  add_trigger(
      rules, w, "regenerate", table,
      table_event(w, format(task, "AFTER UPDATE OF %s", text_of(&sources)), in_trash(table)),
      *filter ? format(task, "1%s", filter) : NULL, &body);
}
