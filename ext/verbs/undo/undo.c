#include "ext/verbs/undo/undo.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/undo/restamp.h"
#include "ext/verbs/undo/restore.h"
#include "ext/verbs/undo/shortcut.h"
#include "ext/verbs/undo/skip.h"

const OptionRule undo_options[] = {
    RESTORE_OPTION_RULES, {"on_conflict", JSON_TEXT, conflict_names}, END_OF_RULES};

/* Rows are found by their records, which have an index on the deletion. */
static const char *records_of(const Writer *w, Place place, const char **deletion) {
  *deletion = place.trash ? "_deletion" : "deletion";
  return place.trash ? deleted_rows(w, place)
                     : format(w->task, "%s WHERE 1", ledger_name(w, place.table));
}

static Int64 newest_deletion(Operation *operation) {
  const Writer *w = &operation->w;
  Int64 newest = restamps_prune(operation);
  for (int i = 0; i < w->catalog->present_count * 2; i++) {
    Place place = {w->catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    const char *column;
    const char *records = records_of(w, place, &column);
    Int64 last =
        operation_int(operation, format(w->task, "SELECT max(%s) FROM %s", column, records));
    if (last > newest) newest = last;
  }
  return newest;
}

Int64 entry_to_undo(Operation *operation) {
  Call *call = operation->call;
  Int64 entry = call->entry;
  call->entry = 0;
  if (operation->catalog->installed && call->single) {
    restamps_prune(operation);
    return entry;
  }
  entry = operation->catalog->installed ? newest_deletion(operation) : 0;
  if (!entry)
    task_fail(operation->task, SQLITE_ERROR, "there is nothing to undo: no deletion holds any row");
  return entry;
}

const Table *open_undo(Operation *operation, Int64 deletion) {
  operation_open(operation, "undo", NULL, NULL);
  Values ids = VALUES(int_value(operation->id), int_value(deletion));
  query_run(operation->task,
            "UPDATE main._tombstone_log SET (table_name, strategy) = (SELECT table_name,"
            " strategy FROM main._tombstone_log WHERE id = ?2) WHERE id = ?1",
            ids);
  return catalog_find(
      operation->catalog,
      query_text(operation->task, "SELECT table_name FROM main._tombstone_log WHERE id = ?1", ids));
}

void explain_no_undo(Task *task, Int64 entry, bool of_action) {
  const char *why = query_text(
      task,
      "SELECT CASE WHEN undone_by THEN 'entry ' || undone_by || ' has undone it already'"
      " WHEN op <> 'delete' THEN iif(op GLOB '[aeu]*', 'it is an ', 'it is a ') || op || ', not a deletion that can be reversed'"
      " ELSE 'its rows are destroyed, or back already' END FROM main.tombstone_log WHERE id = ?1 AND row_count",
      VALUES(int_value(entry)));
  if (!of_action) {
    task_fail(task, SQLITE_ERROR, "cannot undo %lld: %s; see tombstone_log", entry,
              why ? why : "there is no such deletion");
    return;
  }
  task_fail(
      task, SQLITE_ERROR,
      "cannot undo action %lld: %s; tombstone_actions has those that can be undone, with held > 0,"
      " and only a backup has purged rows",
      entry, why ? why : "there is no such action, or it has been purged");
}

/* ?4 is the list of spans. Returns how many rows of the place they hold. */
static Int64 seed_place(Operation *operation, Place place, Values values, const Table **named) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const char *spans = "main._tombstone_list(?4) s CROSS JOIN";
  const char *column;
  const char *records = records_of(w, place, &column);
  if (!query_int(
          task,
          format(task, "SELECT 1 FROM %s %s AND %s BETWEEN s.v1 AND s.v2", spans, records, column),
          values))
    return 0;
  operation_require_ready(operation, place.table);
  operation_align(operation, place.table);
  const char *is_named = place.trash ? "c._ts_named" : "l.named";
  const char *deletion = place.trash ? "c._deletion" : "l.deletion";
  if (!place.trash) {
    records = format(task, "%s l CROSS JOIN %s AND %s", ledger_name(w, place.table),
                     deleted_rows(w, place), row_named_by(w, place, IDENTITY, "c", "l"));
  }
  bool cascade = option_flag(operation->call->options, "cascade", true);
  /* Which relation reached a row is no longer known. */
  Int64 count = query_run(
      task,
      format(
          task,
          "INSERT INTO main._tombstone_work(op, t, %s, mode, via, aux, was)"
          " SELECT ?1, %d, %s, %d, iif(%s, %d, %d), 0, %s FROM %s %s AND %s BETWEEN s.v1 AND s.v2 AND %s",
          key_slots(w, name_width(place, LOCATOR), NULL), place_id(place),
          name_list(w, place, LOCATOR, "c"), MODE_RESTORE, is_named, VIA_CALL, VIA_UNKNOWN,
          deletion, spans, records, deletion, cascade ? "1" : is_named),
      values);
  Int64 matched =
      operation_int(operation, format(task, "SELECT count(*) FROM main._tombstone_work WHERE %s",
                                      work_filter(w, place, NULL, "via = 0")));
  if (failed(task)) return 0;
  operation->call->receipt.matched += matched;
  operation->touched[place.table->rank] = true;
  if (matched) *named = place.table;
  return count;
}

Int64 seed_entries(Operation *operation, Spans spans, const Table **named) {
  List list = {.width = 2};
  for (int i = 0; i < spans.count; i++) {
    packed_add(operation->task, &list.values, int_value(spans.items[i].first));
    packed_add(operation->task, &list.values, int_value(spans.items[i].last));
  }
  Values values = operation_values(operation, VALUES(list_value(&list)));
  Int64 count = 0;
  for (int i = 0; i < operation->catalog->present_count * 2; i++) {
    Place place = {operation->catalog->tables.items[i / 2], i % 2};
    if (holds_deleted(place)) count += seed_place(operation, place, values, named);
  }
  packed_free(&list.values);
  return count;
}

Int64 undo_restamps(Operation *operation, Spans spans) {
  Task *task = operation->task;
  Int64 count = 0;
  for (int i = spans.count - 1; i >= 0; i--) {
    for (Int64 entry = spans.items[i].last + 1;
         (entry = query_int(task,
                            "SELECT max(value) FROM " RESTAMP_OPS " AND value >= ?1 AND value < ?2",
                            VALUES(int_value(spans.items[i].first), int_value(entry)))) != 0;) {
      count += restamps_undo(operation, entry);
      query_run(task, "UPDATE main._tombstone_log SET undone_by = ?1 WHERE id = ?2 AND held = 0",
                VALUES(int_value(operation->id), int_value(entry)));
    }
  }
  operation->call->receipt.matched += count;
  return count;
}

/* A parent that the deletion carried to the trash has been given another parent there, and stays.
 */
void refuse_standstill(Operation *operation, Span span, Int64 held) {
  const Receipt *receipt = &operation->call->receipt;
  if (receipt->rows || !receipt->waiting || rows_held(operation->task, span) != held) return;
  task_fail(
      operation->task, SQLITE_CONSTRAINT,
      "cannot undo %lld: its rows have a deleted parent in the trash; restore that first, or use the option \"parents\"",
      action_id(operation->task, span));
}

/* `restamps` is how many of the entry's have been taken back. */
static bool undo_by_steps(Operation *operation, Span own, const Table *table, Int64 restamps) {
  Task *task = operation->task;
  if (!(restamps + seed_entries(operation, (Spans){&own, 1}, &table)))
    explain_no_undo(task, own.first, false);
  if (failed(task)) return false;
  Int64 held = rows_held(task, own);
  bool changed = restore_seeded(operation, table) || restamps;
  refuse_standstill(operation, own, held);
  return changed;
}

static bool undo_deletion(Operation *operation) {
  Task *task = operation->task;
  Receipt *receipt = &operation->call->receipt;
  Int64 deletion = entry_to_undo(operation);
  if (failed(task)) return false;
  Span action = span_of_action(task, deletion);
  Span own = {deletion, deletion};
  const Table *table = open_undo(operation, deletion);
  Int64 count = action.last ? undo_restamps(operation, (Spans){&own, 1}) : 0;
  bool changed =
      undo_by_shortcut(operation, own, table) || undo_by_steps(operation, own, table, count);
  if (skips_conflicts(operation->call))
    receipt_add(task, receipt, "skipped", format(task, "%lld", receipt->skipped));
  Int64 rest = action.first < action.last ? rows_held(task, action) - rows_held(task, own) : 0;
  if (rest > 0)
    receipt_add(task, receipt, "action",
                format(task, "%lld,\"rest\":%lld", action_id(task, action), rest));
  return changed;
}

void verb_undo(Task *task, Call *call) {
  call->receipt.op = "undo";
  with_secure_delete(task, call, undo_deletion);
}
