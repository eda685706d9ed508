#include "ext/verbs/undo/restamp.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/setup/ready.h"
#include "ext/verbs/edit.h"
#include "ext/verbs/keys.h"

static const char *value_or_null(const Writer *w, const Column *column) {
  return column ? sql_column(w->task, "c", column) : "NULL";
}

#define OF_THE_ENTRY "IN (SELECT " ROW_ID " FROM " RESTAMP_OPS " AND value = ?1)"

static const char *field(const Writer *w, const char *id, const char *name) {
  return meta_restamp_field(w->task, w->schema, id, name);
}

/* The table and column that point to a row's last restamp. */
static const char *records_of(const Writer *w, Place place) {
  return place.trash ? place_name(w, place) : ledger_name(w, place.table);
}

static const char *pointer_of(Place place) {
  return place.trash ? "_ts_restamp" : "restamp";
}

/* The SET clause for the stamp and the reason, or "" if the table has neither. */
static const char *assignments(const Writer *w, const Table *table, const char *stamp,
                               const char *reason) {
  Text text = text_new(w->task);
  if (has_stamp(table)) text_add(&text, "\"%w\" = %s", table->stamp.column->name, stamp);
  if (table->reason) text_join(&text, ", ", "\"%w\" = %s", table->reason->name, reason);
  return text_of(&text);
}

static void restamp_place(Operation *operation, Place place, const char *row, Values bound) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const Table *table = place.table;
  const char *name = place_name(w, place);
  query_run(
      task,
      "INSERT INTO main._tombstone_meta VALUES ('~restamps', 1) ON CONFLICT DO UPDATE SET value = value + 1",
      NO_VALUES);
  query_run(
      task,
      place.trash
          ? format(task, "UPDATE %s AS c SET _ts_restamp = " LAST_RESTAMP " WHERE %s", name, row)
          : format(task,
                   "INSERT INTO %s(%s, live, restamp) SELECT %s, %s, " LAST_RESTAMP " FROM %s c"
                   " WHERE %s ON CONFLICT DO UPDATE SET restamp = excluded.restamp",
                   ledger_name(w, table), key_slots(w, name_width(place, IDENTITY), NULL),
                   name_list(w, place, IDENTITY, "c"), table->stamp.live_literal, name, row),
      bound);
  const char *changes = assignments(
      w, table,
      format(task, "(SELECT %s FROM main._tombstone_log WHERE id = ?1)",
             stamp_of_time(task, &table->stamp, "at")),
      format(task, "coalesce((SELECT reason FROM main._tombstone_log WHERE id = ?1), %s)",
             value_or_null(w, table->reason)));
  if (*changes &&
      !query_run(task, format(task, "UPDATE %s AS c SET %s WHERE %s", name, changes, row), bound))
    fail_ignored(task, table);
  query_run(
      task,
      format(
          task,
          "INSERT INTO main._tombstone_meta SELECT %s FROM %s c WHERE %s AND"
          " (SELECT reason IS NOT NULL FROM main._tombstone_log WHERE id = ?1) ON CONFLICT DO NOTHING",
          meta_key_row(task, format(task, "%d", table->id), row_key(w, place, "c"), "?1"), name,
          row),
      bound);
  query_run(task, "UPDATE main._tombstone_log SET row_count = row_count + 1 WHERE id = ?1", bound);
}

bool restamp_row(Operation *operation, const Table *table, Values bound, Returned *returned) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    Place place = places.items[i];
    const char *name = place_name(w, place);
    const char *key = has_bound_key(w, place, FIRST_KEY_PARAMETER);
    const char *row =
        place.trash
            ? format(task, "c._ts_entry = (SELECT max(c._ts_entry) FROM %s c WHERE %s)", name, key)
            : format(task, "%s AND %s", key, is_deleted_in(w, place));
    const char *remember = meta_store_restamps(
        task, "coalesce(" LAST_RESTAMP " + 1, 1)", "?1", deleted_record(w, place, "restamp", false),
        value_or_null(w, table->stamp.column), value_or_null(w, table->reason),
        format(task, "%s c WHERE %s AND %s IS NOT ?1", name, row, deleted_entry(w, place, false)));
    if (!query_run(task, remember, bound)) continue;
    restamp_place(operation, place, row, bound);
    operation->call->receipt.matched++;
    receipt_count(task, &operation->call->receipt, table->name, 1, 0);
    returned_add(
        operation, returned, format(task, "%s c WHERE %s", name, row),
        (Values){bound.items + FIRST_KEY_PARAMETER - 1, bound.count - FIRST_KEY_PARAMETER + 1});
    return true;
  }
  return false;
}

Int64 restamps_prune(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  /* Drift has held up the upgrade, so the restamps are not yet where they are looked for. */
  if (operation->catalog->format == 1)
    fail_out_of_sync(task, operation->catalog, operation->catalog->tables.items[0]);
  const char *newest = "SELECT max(value) FROM " RESTAMP_OPS;
  if (!query_int(task, newest, NO_VALUES)) return 0;
  Names unused = {0};
  for (int i = 0; i < operation->catalog->present_count * 2; i++) {
    Place place = {operation->catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    const char *term = format(task, "id NOT IN (SELECT %s FROM %s WHERE %s IS NOT NULL)",
                              pointer_of(place), records_of(w, place), pointer_of(place));
    names_add(task, &unused, term);
  }
  query_run(task,
            format(task,
                   "DELETE FROM " RESTAMP_ROWS " AND " ROW_ID " NOT IN (WITH RECURSIVE used AS ("
                   "SELECT id FROM (SELECT " ROW_ID " AS id FROM " RESTAMP_OPS ") WHERE NOT (%s)"
                   " UNION SELECT %s FROM used) SELECT id FROM used WHERE id NOT NULL)",
                   unused.count ? sql_combine(task, unused, " AND ") : "1",
                   field(w, "used.id", "previous")),
            NO_VALUES);
  return query_int(task, newest, NO_VALUES);
}

static void undo_place(Operation *operation, Place place, Values entry) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const char *pointer = pointer_of(place);
  const char *ours = OF_THE_ENTRY;
  const char *record = deleted_record(w, place, "restamp", false);
  const char *changes =
      assignments(w, place.table, field(w, record, "stamp"), field(w, record, "reason"));
  if (*changes) {
    query_run(task,
              format(task, "UPDATE %s AS c SET %s WHERE %s AND %s %s", place_name(w, place),
                     changes, is_deleted_in(w, place), record, ours),
              entry);
  }
  Int64 count =
      query_run(task,
                format(task, "UPDATE %s AS c SET %s = %s WHERE %s %s%s", records_of(w, place),
                       pointer, field(w, format(task, "c.%s", pointer), "previous"), pointer, ours,
                       place_filter(w, place, "c")),
                entry);
  receipt_count(task, &operation->call->receipt, place.table->name, count, 0);
  query_run(task, "UPDATE main._tombstone_log SET row_count = row_count + ?2 WHERE id = ?1",
            VALUES(int_value(operation->id), int_value(count)));
}

Int64 restamps_undo(Operation *operation, Int64 entry) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Values values = VALUES(int_value(entry));
  Int64 count = query_int(task, "SELECT count(*) FROM " RESTAMP_OPS " AND value = ?1", values);
  if (!count) return 0;
  for (int i = 0; i < operation->catalog->present_count * 2; i++) {
    Place place = {operation->catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    operation_align(operation, place.table);
    undo_place(operation, place, values);
  }
  /* A later restamp of the same row now goes back to what this one overwrote. */
  query_run(task,
            meta_store_restamps(
                task, "later.id", field(w, "later.id", "op"), field(w, "later.value", "previous"),
                field(w, "later.value", "stamp"), field(w, "later.value", "reason"),
                "(SELECT " ROW_ID
                " AS id, value FROM main._tombstone_meta WHERE name GLOB '~restamp * previous'"
                " AND value " OF_THE_ENTRY ") later"),
            values);
  query_run(task, "DELETE FROM " RESTAMP_ROWS " AND " ROW_ID " " OF_THE_ENTRY, values);
  return count;
}
