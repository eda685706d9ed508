#include "ext/rules/triggers/generated.h"

#include "ext/rules/incoming_row.h"

/* The value is the one that the row will have when it returns, which is what may conflict. */
static void add_assignment(Text *body, const Writer *w, const Table *table, const Column *column) {
  const char *trash = place_name(w, in_trash(table));
  const char *stamp =
      has_stamp(table)
          ? format(w->task, "iif(_ts_carrier IS NULL, _ts_live, \"%w\")", table->stamp.column->name)
          : NULL;
  const char *value =
      incoming_expression(w, table, (Incoming){.row = trash, .stamp = stamp}, column->formula);
  text_add(body,
           "  UPDATE %s SET \"%w\" = (SELECT %s FROM (SELECT +%s AS _v))\n"
           "    WHERE _ts_entry = new._ts_entry;\n",
           trash, column->name, sql_as_stored(w->task, "_v", column->affinity), value);
}

void add_regeneration(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  const Shape *shape = &table->shape;
  Columns generated = table->trash ? generated_columns(task, shape) : (Columns){0};
  if (!generated.count) return;
  Text body = text_new(task);
  for (int i = 0; i < generated.count; i++) {
    if (formula_fits(generated.items[i])) add_assignment(&body, w, table, generated.items[i]);
  }
  Text sources = text_new(task);
  for (int i = 0; i < shape->column_count; i++) {
    if (!shape->columns[i].generated) text_join(&sources, ", ", "\"%w\"", shape->columns[i].name);
  }
  const char *filter = place_filter(w, in_trash(table), "old");
  add_trigger(
      rules, w, "regenerate", table,
      table_event(w, format(task, "AFTER UPDATE OF %s", text_of(&sources)), in_trash(table)),
      *filter ? filter + strlen(" AND ") : NULL, &body);
}
