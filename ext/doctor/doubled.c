/* doubled_bookkeeping: a replica has received the records of a deletion, and its triggers have
 * recorded the same deletion again. */
#include "ext/base/query.h"
#include "ext/doctor/families.h"
#include "ext/rules/deleted.h"
#include "ext/setup/repair.h"

#define ADVICE "copy the source again, and apply its changes with triggers and foreign keys off"

/* An application can also delete, insert and delete the very same row, so this is only a hint. */
void doctor_doubled_rows(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place trash = in_trash(table);
  /* A trash table that is lost, or lacks a column, is out_of_sync's to report. */
  if (!same_name(table->record.trash, table->trash) ||
      !schema_find(&w->catalog->schema, table->trash))
    return;
  Text values = text_new(task);
  text_add(&values, "%s", name_list(w, trash, IDENTITY, "c"));
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (column->key_position || column == table->stamp.column || column == table->reason) continue;
    text_add(&values, ", %s", sql_column(task, "c", column));
  }
  Int64 count = count_rows(task, format(task, "(SELECT 1 FROM %s GROUP BY %s HAVING count(*) > 1)",
                                        deleted_rows(w, trash), text_of(&values)));
  if (!count) return;
  report(
      findings, task,
      (Finding){
          "info", "doubled_bookkeeping", table->name,
          format(
              task,
              "%lld row(s) of %s are in the trash more than once, with the same key and values; if this is a replica, " ADVICE,
              count, table->name),
          NULL});
}

/* The second record of a row takes the place of the first, whose deletion still counts it. */
void doctor_doubled_log(Findings *findings, const Writer *w) {
  Task *task = w->task;
  const Catalog *catalog = w->catalog;
  if (failed(task) || has_drifted(catalog) || has_unfinished_work(task, catalog)) return;
  Writer unqualified = stored_writer(task, catalog);
  Int64 surplus = query_int(task, "SELECT sum(held) FROM main._tombstone_log", NO_VALUES);
  for (int i = 0; i < catalog->tables.count && surplus > 0; i++) {
    const Table *table = catalog->tables.items[i];
    if (has_stamp(table) && schema_find(&catalog->schema, ledger_name(&unqualified, table)))
      surplus -= count_rows(task, format(task, "%s WHERE deletion", ledger_name(w, table)));
    if (table->trash && schema_find(&catalog->schema, table->trash))
      surplus -= count_rows(task, deleted_rows(w, in_trash(table)));
  }
  if (surplus <= 0) return;
  report(
      findings, task,
      (Finding){
          "warning", "doubled_bookkeeping", NULL,
          format(
              task,
              "the log counts %lld more deleted row(s) than there are, so an undo may restore too few; if this is a replica, " ADVICE,
              surplus),
          NULL});
}
