#include "ext/verbs/undo/exact.h"

#include "ext/base/atomic.h"
#include "ext/base/query.h"
#include "ext/catalog/actions.h"
#include "ext/catalog/user_triggers.h"
#include "ext/rules/deleted.h"
#include "ext/rules/pending.h"
#include "ext/rules/steps/conflicts.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/unique.h"

#define UNDONE "(SELECT was FROM main._tombstone_work WHERE op = ?1 AND " IS_RESTORED ")"

static bool is_whole(Operation *operation) {
  return operation_int(
             operation,
             "SELECT total(held) = (SELECT count(*) FROM main._tombstone_work WHERE op = ?1 AND " IS_RESTORED
             ")"
             " FROM main._tombstone_log WHERE held = row_count AND id IN " UNDONE) != 0;
}

static const char *slots_of(const Writer *w, const Table *table, const char *holder) {
  return key_slots(w, name_width(in_base(table), IDENTITY), holder);
}

/* A query with a row for each column that the undone deletions have edited: its value before the
 * `first` edit and after the `last`. One that something else has changed between them is left out.
 */
static const char *net_edits(const Writer *w, const Table *table) {
  const char *slots = slots_of(w, table, NULL);
  return format(
      w->task,
      "SELECT %s, name, min(entry) AS since, max(entry) AS until, max(iif(n = 1, was, NULL)) AS first, max(iif(next IS NULL, now, NULL)) AS last"
      " FROM (SELECT *, row_number() OVER later AS n, lead(entry) OVER later AS next, lead(was) OVER later AS next_was"
      " FROM %s WHERE name <> " PRINT_NAME " AND entry IN " UNDONE
      " WINDOW later AS (PARTITION BY %s, name ORDER BY entry))"
      " GROUP BY %s, name HAVING min(next IS NULL OR next_was IS now)",
      slots, edits_name(w, table), slots, slots);
}

/* Gives the rows c of the place the values that entry 0 expects of them, where `now` says to. */
static void correct_columns(Operation *operation, Place place) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const Table *table = place.table;
  bool *unique = task_alloc(task, (size_t)table->shape.column_count, sizeof(bool));
  if (!unique) return;
  mark_unique_columns(task, table, unique);
  for (int i = 0; i < table->shape.column_count; i++) {
    const char *name = table->shape.columns[i].name;
    if (!is_recorded(table, &table->shape.columns[i])) continue;
    const char *edit = format(task, "%s e WHERE e.entry = 0 AND e.name = %Q AND e.now",
                              edits_name(w, table), name);
    const char *own = format(task, "%s AND %s", edit, holder_naming(w, place, IDENTITY, "c", "e"));
    const char *rows =
        place.trash ? work_choice(w, place, IS_RETURNING)
                    : format(task, "(%s) IN (SELECT %s FROM %s)",
                             name_list(w, place, IDENTITY, "c"), slots_of(w, table, "e"), edit);
    const char *update =
        format(task,
               "UPDATE OR IGNORE %s AS c SET \"%w\" = (SELECT e.was FROM %s)"
               " WHERE %s AND EXISTS (SELECT 1 FROM %s AND e.was IS NOT +c.\"%w\")",
               place_name(w, place), name, own, rows, own, name);
    /* A unique value may be free only once another row has got its own back. */
    Int64 left =
        unique[i] ? operation_int(operation, format(task, "SELECT count(*) FROM %s", edit)) : 1;
    for (Int64 count = 1; left > 0 && count; left -= count) {
      count = operation_change(operation, update);
    }
  }
}

/* Whether `name` is that of a column with this flag. */
static const char *is_column_with(const Writer *w, const Table *table, int flag) {
  Text names = text_new(w->task);
  for (int i = 0; i < table->shape.column_count; i++) {
    if (table->effects.columns[i] & flag)
      text_join(&names, ", ", "%Q", table->shape.columns[i].name);
  }
  return format(w->task, "name IN (%s)", text_of(&names));
}

/* A row may have been edited before it was copied. If all comes back, the copy gets its first
 * values. If not, the row is only noted, and its counters follow the rows that do come back. */
static void correct_copies(Operation *operation, const Table *table, bool whole) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place trash = in_trash(table);
  const char *edits = edits_name(w, table);
  const char *returns = format(task, "%s c WHERE (%s) = (%s)%s AND %s", place_name(w, trash),
                               identity_index_terms(w, table, "c"), slots_of(w, table, "e"),
                               place_filter(w, trash, "c"), in_work(w, trash, "c", IS_RETURNING));
  /* A column that refers to an unlinked key waits until that is linked again. */
  returns = format(task, "%s AND NOT e.%s", returns, is_column_with(w, table, FOLLOWS_KEY));
  /* The edits must lead up to the copy, or go on through it, as on a cycle. */
  const char *copied = value_by_name(w, table, "e.name", "c");
  const char *is_on_record = format(task, "(%s IS e.first OR (e.since <= c._ts_moved OR " SAME_STATEMENT("e.since", "c._ts_moved") ")"
                                    " AND (e.until >= c._ts_moved OR %s IS e.last))", copied, copied);
  Int64 count = operation_change(
      operation,
      format(
          task,
          "INSERT INTO %s SELECT 0, %s, name, first, %d FROM (%s) e WHERE EXISTS (SELECT 1 FROM %s AND %s)",
          edits, slots_of(w, table, NULL), whole, net_edits(w, table), returns, is_on_record));
  if (!count || !whole) return;
  correct_columns(operation, trash);
  /* Its key may be a stranger's by now. */
  operation_change(operation, format(task,
                                     "DELETE FROM %s AS e WHERE (entry = 0 OR entry IN " UNDONE
                                     ") AND EXISTS (SELECT 1 FROM %s)",
                                     edits, returns));
}

static Action action_between(const Table *child, const Table *parent) {
  const Relation *relation = relation_between(child, parent);
  if (relation) return relation->action;
  for (int i = 0; i < parent->effects.cascades.count; i++) {
    const Relation *cascade = parent->effects.cascades.items[i];
    if (cascade->child == child && cascade->link_count && cascade->links[0].parent->key_position)
      return ACTION_CASCADE;
  }
  return ACTION_NOTHING;
}

static bool has_rows(Operation *operation, const Table *table, bool only_returning) {
  const Writer *w = &operation->w;
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    Place place = places.items[i];
    const char *rows = only_returning ? format(w->task, "main._tombstone_work WHERE %s",
                                               work_filter(w, place, NULL, NULL))
                                      : deleted_rows(w, place);
    if (operation_int(operation, format(w->task, "SELECT 1 FROM %s", rows))) return true;
  }
  return false;
}

/* Whether a row that the maker's trigger now adds to the table would repeat one that it made the
 * first time: which either left with its parent and is saved, or has outlived it. An upsert that
 * may be keeping a count is let through, unless it comes from the row's own parent. */
static bool repeats_child(Operation *operation, const Table *table, const Table *maker) {
  const Effects *effects = &table->effects;
  bool inserts = has_table_in(effects->inserters, maker) ||
                 (has_table_in(effects->upserters, maker) && !has_counter(table));
  if (!maker || !maker->marked) return inserts && has_rows(operation, table, true);
  if (!operation->touched[maker->rank] || !(inserts || has_table_in(effects->upserters, maker)))
    return false;
  Action action = action_between(table, maker);
  bool leaves_too = action == ACTION_CASCADE || (inserts && effects->deleted_by_trigger);
  if (leaves_too && has_rows(operation, table, false)) return true;
  if (action == ACTION_HARD) return false;
  if (inserts && !effects->is_journal) return true;
  return (inserts || relation_between(table, maker)) && has_rows(operation, table, inserts);
}

static bool gives_way(Operation *operation, const Table *table) {
  const Catalog *catalog = operation->catalog;
  for (int i = 0; i < catalog->present_count; i++) {
    if (repeats_child(operation, table, catalog->tables.items[i])) return true;
  }
  return repeats_child(operation, table, NULL);
}

static void add_kept(Operation *operation, int id) {
  query_run(operation->task,
            "INSERT INTO main._tombstone_work(op, t, was) VALUES (" KEPT
            ", ?2, ?1) ON CONFLICT DO NOTHING",
            VALUES(int_value(operation->id), int_value(id)));
}

static bool is_ready(const Operation *operation, const Table *table) {
  return !operation->stale[table->cluster];
}

static bool has_edits(Operation *operation, const Table *table) {
  return operation_int(operation,
                       format(operation->task,
                              "SELECT 1 FROM %s WHERE entry IN (0, ?1) OR entry IN " UNDONE,
                              edits_name(&operation->w, table))) != 0;
}

/* Whether the row c is the one that the edits e were made to, rather than the next with its key. */
static const char *is_same_row(const Writer *w, const Table *table) {
  if (!table->trash) return "1";
  Place trash = in_trash(table);
  return format(w->task,
                "NOT EXISTS (SELECT 1 FROM %s q WHERE (%s) = (%s)%s AND q._ts_moved >= e.since)",
                place_name(w, trash), identity_index_terms(w, table, "q"), slots_of(w, table, "e"),
                place_filter(w, trash, "q"));
}

/* Whether the key of the edits e is sure to mean the row c still. */
static const char *key_holds(Operation *operation, const Table *table) {
  const Writer *w = &operation->w;
  if (operation_int(operation,
                    "SELECT 1 FROM main._tombstone_work WHERE op = ?1 AND old_key NOT NULL"))
    return "0";
  if (!is_keyless(table)) return "1";
  return format(
      w->task,
      "EXISTS (SELECT 1 FROM %s WHERE (entry, k1, name, now) = (e.until, e.k1, " PRINT_NAME
      ", %s))",
      edits_name(w, table), edited_row_print(w, table, "c"));
}

/* Notes under entry 0 what each edited column should hold, and in `now` whether to enforce that.
 * These are only checked: a counter that has followed the restore, which is right even if rows were
 * added meanwhile; a value that something has changed since; and, unless the restore's triggers
 * have picked the row too, one where a key may have come to mean another row. */
static void note_expected(Operation *operation, const Table *table, bool whole) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place base = in_base(table);
  const char *edits = edits_name(w, table);
  const char *slots = slots_of(w, table, NULL);
  const char *counts = is_column_with(w, table, COUNTS_ROWS);
  if (!whole) operation_change(operation, format(task, "DELETE FROM %s WHERE entry = 0", edits));
  operation_change(
      operation,
      format(
          task,
          "INSERT OR IGNORE INTO %s SELECT 0, %s, name, first, stands AND iif(moved, NOT %s, same) FROM"
          " (SELECT e.*, %s AS same, m.entry AS moved, e.last IS iif(m.entry, m.was, %s) AS stands FROM (%s) e"
          " CROSS JOIN %s c ON %s LEFT JOIN %s m ON (m.entry, %s, m.name) = (?1, %s, e.name) AND m.was IS NOT m.now WHERE %s)"
          " WHERE iif(stands, %d OR moved AND NOT %s, %d AND moved IS NULL AND %s AND first IS NOT last)",
          edits, slots, counts, key_holds(operation, table),
          value_by_name(w, table, "e.name", "+c"), net_edits(w, table), place_name(w, base),
          row_named_by(w, base, IDENTITY, "c", "e"), edits, slots_of(w, table, "m"),
          slots_of(w, table, "e"), is_same_row(w, table), whole, counts, whole, counts));
  operation_change(
      operation,
      format(
          task,
          "INSERT OR IGNORE INTO %s SELECT 0, %s, name, was, NOT %s FROM %s WHERE entry = ?1 AND name <> " PRINT_NAME
          " AND NOT %s",
          edits, slots, is_column_with(w, table, SET_BY_DELETION), edits, counts));
}

static void list_changes(Operation *operation, const Table *table) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place base = in_base(table);
  const char *sql = format(
      task,
      "SELECT e.name, count(*) FROM %s e CROSS JOIN %s c ON %s WHERE e.entry = 0 AND e.was IS NOT %s GROUP BY 1",
      edits_name(w, table), place_name(w, base), row_named_by(w, base, IDENTITY, "c", "e"),
      value_by_name(w, table, "e.name", "+c"));
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    receipt_note_change(task, &operation->call->receipt,
                        (Deviation){table->name, column_text(&q, 0), column_int(&q, 1)});
  }
}

typedef struct Correction {
  Operation *operation;
  const Table *table;
} Correction;

static bool correct_table(Task *task, void *argument) {
  const Correction *correction = argument;
  Operation inner = *correction->operation;
  inner.task = inner.w.task = task;
  Int64 next_entry = query_int(task, "SELECT " NEXT_LOG_ID, NO_VALUES);
  correct_columns(&inner, in_base(correction->table));
  return query_int(task, "SELECT " NEXT_LOG_ID, NO_VALUES) == next_entry;
}

/* If a trigger of the user's forbids the old values, or deletes rows because of them, the restore
 * goes on without. */
static void try_correcting(Operation *operation, const Table *table) {
  Task attempt = {.db = operation->task->db};
  if (!failed(operation->task))
    atomic_run_nested(&attempt, correct_table, &(Correction){operation, table});
  if (is_refusal(&attempt)) task_end(&attempt);
  task_merge(operation->task, &attempt);
}

static void release_rows(Operation *operation) {
  operation_change(operation, "DELETE FROM main._tombstone_work WHERE op = " KEPT " AND was = ?1");
}

static bool meets_conflict(Operation *operation, const Table *table) {
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    Names queries = conflicting_rows(&operation->w, places.items[i], WITH_LIVE_ROWS, true);
    for (int j = 0; j < queries.count; j++) {
      if (operation_int(operation, format(operation->task, "SELECT EXISTS (%s)", queries.items[j])))
        return true;
    }
  }
  return false;
}

/* An edit may have given a live row the unique value of one that returns. Then the edits are taken
 * back first, and entry 0 has them enforced again at the end, counters too. */
static void make_room(Operation *operation, const Table *table) {
  if (!has_edits(operation, table) || !meets_conflict(operation, table)) return;
  note_expected(operation, table, true);
  operation_change(operation, format(operation->task, "DELETE FROM %s WHERE entry = 0 AND NOT now",
                                     edits_name(&operation->w, table)));
  add_kept(operation, 0);
  try_correcting(operation, table);
  release_rows(operation);
}

Exactness exactness_begin(Operation *operation) {
  const Catalog *catalog = operation->catalog;
  Exactness exactness = {0};
  bool asked = false;
  for (int i = 0; i < catalog->present_count && !failed(operation->task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!records_edits(table) || !is_ready(operation, table)) continue;
    if (!asked) exactness.whole = is_whole(operation);
    asked = true;
    if (!operation->touched[table->rank]) continue;
    if (table->trash) correct_copies(operation, table, exactness.whole);
    if (exactness.whole) make_room(operation, table);
  }
  for (int i = 0; i < catalog->present_count && !failed(operation->task); i++) {
    const Table *table = catalog->tables.items[i];
    exactness.may_delete |= table->effects.deleted_by_trigger;
    if (!is_ready(operation, table)) continue;
    exactness.needed |= triggers_change_rows(table) || triggers_add_rows(table);
    if (triggers_add_rows(table) && gives_way(operation, table)) add_kept(operation, -table->id);
  }
  return exactness;
}

static void list_deletions(Operation *operation) {
  Task *task = operation->task;
  for (
      Query q = query_open(
          task,
          "SELECT table_name, sum(row_count) FROM main._tombstone_log WHERE id >= ?1 AND op = 'delete' GROUP BY 1",
          VALUES(int_value(operation->next_entry)));
      query_next(&q);) {
    receipt_note_change(task, &operation->call->receipt,
                        (Deviation){column_text(&q, 0), NULL, column_int(&q, 1)});
  }
}

void exactness_end(Operation *operation, Exactness exactness) {
  Task *task = operation->task;
  const Catalog *catalog = operation->catalog;
  if (exactness.may_delete) list_deletions(operation);
  if (!exactness.needed) return;
  release_rows(operation);
  add_kept(operation, 0);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!records_edits(table) || !is_ready(operation, table) || !has_edits(operation, table))
      continue;
    const char *edits = edits_name(&operation->w, table);
    note_expected(operation, table, exactness.whole);
    if (operation_int(operation, format(task, "SELECT 1 FROM %s WHERE entry = 0", edits))) {
      try_correcting(operation, table);
      list_changes(operation, table);
    }
    operation_change(operation, format(task, "DELETE FROM %s WHERE entry IN (0, ?1)%s", edits,
                                       exactness.whole ? " OR entry IN " UNDONE : ""));
  }
  release_rows(operation);
}

void forget_edits(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *table = w->catalog->tables.items[i];
    if (!records_edits(table) || !is_ready(operation, table)) continue;
    query_run(
        task,
        format(
            task,
            "DELETE FROM %s WHERE NOT EXISTS (SELECT 1 FROM main._tombstone_log WHERE id = entry AND held > 0)",
            edits_name(w, table)),
        NO_VALUES);
  }
}
