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

/* A link that names no copy means that the parent is in its table, as format 1 left it. */
static void settle_parent_links(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  const char *link = link_column(w, relation);
  Text sql = text_new(task);
  text_add(&sql, "UPDATE %s AS c SET %s = %d WHERE %s > 0%s", place_name(w, child), link,
           LINK_TO_TABLE, link, place_filter(w, child, "c"));
  if (parent.table->trash) {
    text_add(&sql, " AND NOT EXISTS (SELECT 1 FROM %s q WHERE %s AND q._ts_moved = c.%s)",
             place_name(w, parent), parent_by_key(w, relation, parent, "q", "c"), link);
  }
  query_change(task, text_of(&sql), NO_VALUES);
}

void repair_links(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->relations.count && !catalog->suspended; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (relation->child->trash) settle_parent_links(&w, relation);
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

void repair_log(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  Int64 last = query_int(task, "SELECT max(id) FROM main._tombstone_log", NO_VALUES);
  for (int i = 0; i < catalog->present_count * 2; i++) {
    Place place = {catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place) || failed(task)) continue;
    const char *deletion = row_deletion(&w, place, "c");
    query_run(
        task,
        format(
            task,
            "INSERT INTO main._tombstone_log(id, op, table_name, strategy, at, cascading, row_count, held, done)"
            " SELECT %s, 'delete', iif(max(%s), ?2, NULL), ?3, ifnull(min(%s), %s), 1, count(*), count(*), %s || ';'"
            " FROM %s AND %s > ?1 GROUP BY 1 ON CONFLICT DO UPDATE SET row_count = row_count + excluded.held,"
            " held = held + excluded.held, table_name = ifnull(table_name, excluded.table_name)",
            deletion, deleted_record(&w, place, "named", false), deleted_time(&w, place, false),
            NOW, deletion, deleted_rows(&w, place), deletion),
        VALUES(int_value(last), text_value(place.table->name),
               text_value(place.trash ? "trash" : "soft")));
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

static bool has_pending_table(const Catalog *catalog) {
  return schema_find(&catalog->schema, "_tombstone_pending") != NULL;
}

/* A query of the operations that plain SQL has left halfway. */
static const char *unfinished(const Catalog *catalog) {
  return has_pending_table(catalog)
             ? "SELECT op FROM main._tombstone_work WHERE op > 0 UNION ALL SELECT op FROM main._tombstone_pending"
             : "SELECT op FROM main._tombstone_work WHERE op > 0";
}

bool has_unfinished_work(Task *task, const Catalog *catalog) {
  return query_int(task, format(task, "SELECT EXISTS (%s)", unfinished(catalog)), NO_VALUES) != 0;
}

/* The condition that o, in the place, is the row of which c is a copy. */
static const char *is_same_row(const Writer *w, Place place) {
  const Table *table = place.table;
  Names same = {0};
  for (int i = 0; i < name_width(place, IDENTITY); i++) {
    names_add(w->task, &same,
              format(w->task, "%s = %s%s", name_part(w, place, IDENTITY, "o", i),
                     name_part(w, in_trash(table), IDENTITY, "c", i),
                     name_collation(w, place, IDENTITY, i)));
  }
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (column == table->stamp.column || column == table->reason || column->generated) continue;
    names_add(w->task, &same, format(w->task, "c.\"%w\" IS +o.\"%w\"", column->name, column->name));
  }
  return format(w->task, "%s%s", sql_combine(w->task, same, " AND "), place_filter(w, place, "o"));
}

/* A row that was copied but not removed, in either direction, is in both places. If it has been
 * deleted since, it is in the trash twice. */
static void drop_extra_copies(const Writer *w, const Table *table) {
  Task *task = w->task;
  Place trash = in_trash(table);
  const char *name = place_name(w, trash);
  Text again = text_new(task);
  if (has_pending_table(w->catalog)) {
    text_add(
        &again,
        " OR _ts_moved IN (SELECT op FROM main._tombstone_pending WHERE name = %Q AND NOT done)"
        " AND EXISTS (SELECT 1 FROM %s o WHERE o._ts_entry > c._ts_entry AND %s)",
        table->name, name, is_same_row(w, trash));
  }
  query_run(task,
            format(task,
                   "DELETE FROM %s AS c WHERE (_ts_moved IN (%s)"
                   " OR _ts_entry IN (SELECT k1 FROM main._tombstone_work WHERE t = %d))%s"
                   " AND (EXISTS (SELECT 1 FROM %s o WHERE %s)%s)",
                   name, unfinished(w->catalog), place_id(trash), place_filter(w, trash, "c"),
                   place_name(w, in_base(table)), is_same_row(w, in_base(table)), text_of(&again)),
            NO_VALUES);
}

void repair_stale_links(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (!keeps_links(relation) || relation->parent->drift || relation->child->drift) continue;
    const char *links = links_name(&w, relation);
    query_run(task,
              format(task, "DELETE FROM %s WHERE parent NOT IN (SELECT _ts_entry FROM %s)", links,
                     place_name(&w, in_trash(relation->parent))),
              NO_VALUES);
    if (!relation->child->trash) continue;
    query_run(
        task,
        format(task, "%s WHERE entry AND entry NOT IN (SELECT _ts_entry FROM %s)",
               format(task,
                      has_unfinished_work(task, catalog) ? "UPDATE OR REPLACE %s SET entry = 0"
                                                         : "DELETE FROM %s",
                      links),
               place_name(&w, in_trash(relation->child))),
        NO_VALUES);
  }
}

/* Makes the links of the children in the trash agree with the copies that are left. */
static void follow_extra_copies(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  if (!child.table->trash || !parent.table->trash) return;
  const char *link = link_column(w, relation);
  query_run(task,
            format(task,
                   "UPDATE %s AS c SET %s = coalesce((SELECT max(_ts_moved) FROM %s q WHERE %s"
                   " AND _ts_moved IN (%s)), %s) WHERE %s < 0%s AND %s",
                   place_name(w, child), link, place_name(w, parent),
                   parent_by_key(w, relation, parent, "q", "c"), unfinished(w->catalog), link, link,
                   place_filter(w, child, "c"), lacks_parent(w, relation)),
            NO_VALUES);
  settle_parent_links(w, relation);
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
  repair_stale_links(task, catalog);
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (!relation->parent->drift && !relation->child->drift) follow_extra_copies(&w, relation);
  }
  repair_counts(task, catalog);
  query_run(
      task,
      format(
          task,
          "UPDATE main._tombstone_log SET row_count = iif(op = 'delete', held, row_count) WHERE id IN (%s)",
          unfinished(catalog)),
      NO_VALUES);
  query_run(task, "DELETE FROM main._tombstone_work", NO_VALUES);
  if (!has_pending_table(catalog)) return;
  /* A row without an operation leaves without an event. */
  query_run(task, "UPDATE main._tombstone_pending SET op = NULL", NO_VALUES);
  query_run(task, "DELETE FROM main._tombstone_pending", NO_VALUES);
}
