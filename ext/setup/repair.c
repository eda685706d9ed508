/* Repairs that change no table's shape. */
#include "ext/setup/repair.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "ext/rules/keyless.h"
#include "ext/rules/links.h"
#include "ext/setup/masked_columns.h"

void repair_ledger(Task *task, const Catalog *catalog, const Table *table) {
  Writer w = direct_writer(task, catalog);
  Place base = in_base(table);
  require_unmasked_identity(task, table);
  const char *ledger = ledger_name(&w, table);
  const char *astray = format(task, "NOT EXISTS (SELECT 1 FROM %s AND %s)", deleted_rows(&w, base),
                              row_named_by(&w, base, IDENTITY, "c", "r"));
  if (!is_keyless(table)) {
    query_change(task, format(task, "DELETE FROM %s AS r WHERE %s", ledger, astray), NO_VALUES);
    return;
  }
  bool misaligned =
      query_int(task, format(task, "SELECT %s", ledger_is_misaligned(&w, table)), NO_VALUES);
  Names statements = misaligned ? ledger_realignment(&w, table) : (Names){0};
  for (int i = 0; i < statements.count; i++) {
    query_change(task, statements.items[i], NO_VALUES);
  }
  /* If any entry is still astray, rowids may have changed, and none can be trusted. */
  query_change(task,
               format(task, "DELETE FROM %s WHERE EXISTS (SELECT 1 FROM %s r WHERE %s)", ledger,
                      ledger, astray),
               NO_VALUES);
  query_change(task,
               format(task, "INSERT INTO %s(k1, live) SELECT %s, %s FROM %s ON CONFLICT DO NOTHING",
                      ledger, name_part(&w, base, IDENTITY, "c", 0), table->stamp.live_literal,
                      deleted_rows(&w, base)),
               NO_VALUES);
}

void repair_links(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->relations.count && !catalog->suspended; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (!keeps_links(relation) || !is_keyless(relation->child)) continue;
    Place child = in_base(relation->child);
    const char *links = links_name(&w, relation);
    const char *print = link_print(&w, relation, "c");
    if (query_int(task, format(task, "SELECT 1 FROM %s", links), NO_VALUES))
      require_unmasked_identity(task, child.table);
    /* Prints can show that rowids have changed only if the columns have not. */
    if (query_int(task,
                  format(task, "SELECT 1 FROM %s c WHERE %s IN (SELECT print FROM %s)",
                         place_name(&w, child), print, links),
                  NO_VALUES)) {
      query_change(task, align_call(&w, child.table), NO_VALUES);
    }
    query_change(
        task,
        format(task, "UPDATE %s AS r SET print = (SELECT %s FROM %s c WHERE %s) WHERE entry = 0",
               links, print, place_name(&w, child), row_named_by(&w, child, LOCATOR, "c", "r")),
        NO_VALUES);
  }
}

void repair_counts(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  query_run(task, "UPDATE main._tombstone_log SET held = 0 WHERE held <> 0", NO_VALUES);
  for (int i = 0; i < catalog->present_count * 2; i++) {
    Place place = {catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    query_run(
        task,
        format(task,
               "UPDATE main._tombstone_log SET held = held + m.n FROM"
               " (SELECT %s AS deletion, count(*) AS n FROM %s GROUP BY 1) m WHERE id = m.deletion",
               place.trash ? "_deletion" : "deletion",
               place.trash ? deleted_rows(&w, place) : ledger_name(&w, place.table)),
        NO_VALUES);
  }
}

bool has_unfinished_work(Task *task) {
  return query_int(task, "SELECT 1 FROM main._tombstone_work WHERE op > 0", NO_VALUES) != 0;
}

/* A row that was copied but not yet removed, in either direction, is in both places. */
static void drop_extra_copies(const Writer *w, const Table *table) {
  Task *task = w->task;
  Names same = {0};
  for (int i = 0; i < name_width(in_base(table), IDENTITY); i++) {
    const char *term = format(task, "%s = %s", name_part(w, in_base(table), IDENTITY, "o", i),
                              name_part(w, in_trash(table), IDENTITY, "c", i));
    names_add(task, &same, term);
  }
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (column == table->stamp.column || column == table->reason || column->generated) continue;
    const char *term = format(task, "c.\"%w\" IS +o.\"%w\"", column->name, column->name);
    names_add(task, &same, term);
  }
  query_run(task,
            format(task,
                   "DELETE FROM %s AS c WHERE (_ts_moved IN (SELECT op FROM main._tombstone_work)"
                   " OR _ts_entry IN (SELECT k1 FROM main._tombstone_work WHERE t = %d))%s"
                   " AND EXISTS (SELECT 1 FROM %s o WHERE %s)",
                   place_name(w, in_trash(table)), place_id(in_trash(table)),
                   place_filter(w, in_trash(table), "c"), place_name(w, in_base(table)),
                   sql_combine(task, same, " AND ")),
            NO_VALUES);
}

/* A veto can come between the user's own stamp and its ledger entry. */
static void record_stamped_rows(const Writer *w, const Table *table) {
  Place base = in_base(table);
  query_run(
      w->task,
      format(
          w->task,
          "INSERT INTO %s(%s, deletion, since, named, live) SELECT %s, w.op, w.op, 1, w.aux FROM %s"
          " WHERE w.t = %d AND w.%s AND w.via = %d AND %s ON CONFLICT DO NOTHING",
          ledger_name(w, table), key_slots(w, name_width(base, IDENTITY), NULL),
          name_list(w, base, IDENTITY, "c"), work_with_rows(w, base, "c"), table->id, IS_STAMPED,
          VIA_STATEMENT, row_is_deleted(w, table, "c")),
      NO_VALUES);
}

void repair_unfinished_work(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (table->trash && !table->drift) drop_extra_copies(&w, table);
    if (!has_stamp(table) || table->drift) continue;
    record_stamped_rows(&w, table);
    repair_ledger(task, catalog, table);
  }
  repair_counts(task, catalog);
  query_run(task,
            "UPDATE main._tombstone_log SET row_count = held, done = 0"
            " WHERE id IN (SELECT op FROM main._tombstone_work)",
            NO_VALUES);
  query_run(task, "DELETE FROM main._tombstone_work", NO_VALUES);
}
