#include "ext/setup/migration/renames.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/setup/storage.h"

const char *recorded_stamp_column(Task *task, const Table *table) {
  if (!json_is(task, table->record.stamp, JSON_OBJECT)) return NULL;
  return option_text(json_read(task, table->record.stamp, JSON_OBJECT, "stamp"), "column");
}

/* Whether an old column of a rebuilt table may live on as a column that we have not seen before. */
static const Column *possible_successor(const Table *table) {
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (names_find(table->tracked_now, column->name) < 0) return column;
  }
  return NULL;
}

/* Whether we hold values of a column that is gone: in the trash, or to link a row again. */
static bool holds_values(Task *task, const Table *table, const char *column) {
  Int64 links = 0;
  for (
      Query q = query_open(
          task,
          "SELECT r.id FROM (SELECT " ROW_ID " AS id, value FROM " RELATION_ROWS ") r,"
          " json_each(r.value, '$.columns') c WHERE json_extract(r.value, '$.child') = ?1 AND c.value = ?2",
          VALUES(int_value(table->id), text_value(column)));
      query_next(&q);) {
    links += storage_count_links(task, column_int(&q, 0));
  }
  if (links || !table->record.trash ||
      !query_int(task, format(task, "SELECT 1 FROM %s", storage_recorded_rows(task, table)),
                 NO_VALUES))
    return links != 0;
  const char *sql = format(task, "SELECT 1 FROM %s AND \"%w\" IS NOT NULL",
                           storage_recorded_rows(task, table), column);
  return query_int(task, sql, NO_VALUES) != 0;
}

void settle_columns(Task *task, Table *table, Json answers) {
  Json given = {0};
  for (int i = 0; i < answers.count; i++) {
    if (!same_name(answers.items[i].name, table->name)) continue;
    bool is_object = answers.items[i].type == JSON_OBJECT;
    given =
        json_read(task, is_object ? answers.items[i].value.bytes : "", JSON_OBJECT, table->name);
  }
  bool *answered = task_alloc(task, (size_t)table->tracked.count, sizeof(bool));
  for (int i = 0; i < given.count && answered; i++) {
    int old = names_find(table->tracked, given.items[i].name);
    Value now = given.items[i].value;
    const Column *column = now.type == SQLITE_TEXT ? shape_column(&table->shape, now.bytes) : NULL;
    if (old < 0 || (now.type && !column)) {
      task_fail(task, SQLITE_ERROR,
                "%s had no column %s that we follow, or has none of the new name", table->name,
                given.items[i].name);
      return;
    }
    table->tracked_now.items[old] = column ? column->name : NULL;
    answered[old] = true;
    table->stamp_let_go |=
        !column && same_name(given.items[i].name, recorded_stamp_column(task, table));
  }
  const Column *successor = table->traced ? NULL : possible_successor(table);
  for (int i = 0; i < table->tracked.count && successor && answered; i++) {
    const char *old = table->tracked.items[i];
    if (table->tracked_now.items[i] || answered[i] || !holds_values(task, table, old)) continue;
    task_fail(
        task, SQLITE_ERROR,
        "%s was rebuilt, and an undo needs its column %s: was that renamed or dropped? Run "
        "tombstone_sync('{\"columns\": {%q: {%q: %q}}}'), with the new name, or null if dropped",
        table->name, old, json_quoted(task, table->name), json_quoted(task, old),
        json_quoted(task, successor->name));
  }
}
