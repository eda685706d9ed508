#include "ext/setup/vanished_rows.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"

/* Each takes a table's id, and a column or NULL. */
#define NOTE_NAME "'~rows ' || ?1 || ifnull(' ' || ?2, '')"

/* The table's rows; or, with a column, whether one of them has a value there. */
static Int64 measure(Task *task, const Table *table, const char *column) {
  return query_int(task,
                   format(task,
                          column ? "SELECT 1 FROM main.\"%w\" WHERE \"%w\" IS NOT NULL"
                                 : "SELECT count(*) FROM main.\"%w\"",
                          table->name, column),
                   NO_VALUES);
}

static void note(Task *task, const Table *table, const char *column) {
  query_run(
      task, "INSERT OR REPLACE INTO main._tombstone_meta VALUES (" NOTE_NAME ", ?3)",
      VALUES(int_value(table->id), text_value(column), int_value(measure(task, table, column))));
}

static Int64 noted(Task *task, const Table *table, const char *column) {
  return query_int(task, "SELECT value FROM main._tombstone_meta WHERE name = " NOTE_NAME,
                   VALUES(int_value(table->id), text_value(column)));
}

void vanished_rows_prepare(Task *task, const Catalog *catalog) {
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->marked) continue;
    note(task, table, NULL);
    for (int j = 0; j < table->parents.count; j++) {
      const ForeignKey *key = table->parents.items[j]->key;
      if (key) note(task, table, key->columns.items[0]);
    }
  }
}

/* The parent is gone, or is a new table with rows, and nothing refers to it any more. The child's
 * triggers cannot refuse that if it was itself rebuilt first. */
static bool was_wiped(const Setup *setup, const Table *table, const ForeignKey *key,
                      bool has_fewer_rows) {
  Task *task = setup->task;
  const Table *parent = catalog_find(setup->catalog, key->parent);
  const char *column = key->columns.items[0];
  return (same_text(key->on_delete, "CASCADE") ? has_fewer_rows
                                               : has_prefix(key->on_delete, "SET")) &&
         (!parent || parent->missing ||
          (!parent->traced && !parent->bypassed && measure(task, parent, NULL))) &&
         noted(task, table, column) && !measure(task, table, column);
}

void vanished_rows_report(Setup *setup, Names *wiped) {
  Task *task = setup->task;
  for (int i = 0; i < setup->catalog->tables.count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    Int64 before = noted(task, table, NULL);
    Int64 now = before && !table->missing ? measure(task, table, NULL) : 0;
    if (now < before) {
      setup_warn(
          setup,
          format(
              task,
              "%s has fewer rows than before the suspension, %lld of %lld, and the others are in no trash",
              table->name, now, before));
    }
    for (int j = 0; j < table->shape.foreign_key_count; j++) {
      const ForeignKey *key = &table->shape.foreign_keys[j];
      if (!was_wiped(setup, table, key, now < before)) continue;
      setup_warn(
          setup,
          format(task,
                 "no row of %s refers to %s any more, as after a DROP TABLE with foreign keys on",
                 table->name, key->parent));
      names_add(task, wiped, copy_text(task, table->name));
      break;
    }
  }
  query_run(task, "DELETE FROM " COUNT_ROWS, NO_VALUES);
}
