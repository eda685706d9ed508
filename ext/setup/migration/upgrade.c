#include "ext/setup/migration/upgrade.h"

#include "ext/base/query.h"
#include "ext/base/times.h"
#include "ext/catalog/adopt.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/setup/migration/link_prints.h"

/* Format 1 logged a plain stamp at whatever time its number read as. Now is when it is seen. */
static void redate_implausible_entries(const Writer *w, Place place) {
  Task *task = w->task;
  const char *stamp = sql_column(task, "c", place.table->stamp.column);
  query_run(task,
            format(task,
                   "UPDATE main._tombstone_log SET at = strftime(%s)"
                   " WHERE at < '2000' AND id IN (SELECT %s FROM %s AND %s)",
                   ISO_PATTERN, row_deletion(w, place, "c"), deleted_rows(w, place),
                   sql_is_number(task, stamp)),
            NO_VALUES);
}

/* An operation cannot drop a table, so these are only emptied. storage_drop_unused does the rest.
 */
static void move_into_meta(Task *task) {
  const char *statements[] = {
      ("INSERT OR REPLACE INTO main._tombstone_meta SELECT * FROM " FORMAT_1_RELATIONS),
      meta_store_restamps(task, "id", "op", "previous", "stamp", "reason",
                          "main._tombstone_restamps"),
      "INSERT OR REPLACE INTO main._tombstone_meta SELECT '~restamps', id FROM main._tombstone_restamps ORDER BY id DESC LIMIT 1",
      format(task,
             "INSERT OR REPLACE INTO main._tombstone_meta SELECT %s FROM main._tombstone_reasons",
             meta_key_row(task, "t", "row_key", "op")),
      "DELETE FROM main._tombstone_relations",
      "DELETE FROM main._tombstone_restamps",
      "DELETE FROM main._tombstone_reasons"};
  for (int i = 0; i < COUNT_OF(statements); i++) {
    query_change(task, statements[i], NO_VALUES);
  }
}

void upgrade_format(Task *task, Catalog *catalog) {
  if (failed(task) || !catalog->installed || catalog->format == FORMAT_VERSION) return;
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    if (!has_stamp(table) || table->stamp.format == FORMAT_FLAG || table->drift) continue;
    if (option_given(table->options, "format")) stamp_vouch(task, &table->shape, &table->stamp);
    redate_implausible_entries(&w, in_base(table));
    if (table->record.trash) redate_implausible_entries(&w, in_trash(table));
  }
  upgrade_link_prints(task, catalog);
  move_into_meta(task);
  query_change(task, "UPDATE main._tombstone_meta SET value = ?1 WHERE name = 'format'",
               VALUES(int_value(FORMAT_VERSION)));
  catalog->format = FORMAT_VERSION;
}
