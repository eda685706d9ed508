#include "ext/verbs/returning.h"

#include "ext/base/query.h"

Returned returned_begin(Operation *operation, const Table *table) {
  Task *task = operation->task;
  Json options = operation->call->options;
  Returned returned = {.rows.task = task};
  const JsonItem *option = option_find(options, "returning");
  bool all = option && option->type == JSON_BOOL;
  if (!option || (all && !option->value.integer)) return returned;
  Names names = option_names(task, options, "returning");
  Names members = {0};
  for (int i = 0; i < (all ? table->shape.column_count : names.count); i++) {
    const Column *column =
        all ? &table->shape.columns[i] : shape_column(&table->shape, names.items[i]);
    if (!column) {
      task_fail(task, SQLITE_ERROR, "%s has no column %s; change the option \"returning\"",
                table->name, names.items[i]);
      return returned;
    }
    const char *value = sql_column(task, "c", column);
    const char *member =
        format(task, "('%q:' || iif(typeof(%s) = 'text', json_quote(%s), %s))",
               json_quoted(task, column->name), value, value, sql_json(task, value));
    names_add(task, &members, member);
  }
  returned.object = members.count ? sql_combine(task, members, " || ',' || ") : "''";
  return returned;
}

void returned_add(Operation *operation, Returned *returned, const char *from, Values more) {
  Task *task = operation->task;
  if (!returned->object) return;
  for (Query q = query_open(task, format(task, "SELECT %s FROM %s", returned->object, from),
                            operation_values(operation, more));
       query_next(&q);) {
    text_join(&returned->rows, ",", "{%s}", column_borrow(&q, 0).bytes);
  }
}

void returned_add_work(Operation *operation, Returned *returned, Place place,
                       const char *condition) {
  const Writer *w = &operation->w;
  if (!returned->object) return;
  returned_add(operation, returned,
               format(w->task, "%s WHERE %s AND w.via = %d", work_with_rows(w, place, "c"),
                      work_filter(w, place, "w", condition), VIA_CALL),
               NO_VALUES);
}

void returned_end(Operation *operation, const Returned *returned) {
  if (returned->object) operation->call->receipt.returned = text_of(&returned->rows);
}
