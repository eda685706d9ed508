#include "ext/verbs/undo/shortcut.h"

#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/masks.h"
#include "ext/catalog/user_triggers.h"
#include "ext/rules/steps/shortcut_steps.h"
#include "ext/rules/triggers/exact.h"
#include "ext/verbs/step_cache.h"

typedef struct Shortcut {
  Operation *operation;
  Span span;
  Int64 *rows; /* by rank */
  Int64 total, named;
} Shortcut;

static const char settling[] =
    "UPDATE main._tombstone_log SET held = 0, undone_by = ?1 WHERE id BETWEEN ?4 AND ?5 AND held > 0";

static Values values_of(const Shortcut *shortcut, Int64 rows) {
  return operation_values(
      shortcut->operation,
      VALUES(int_value(shortcut->span.first), int_value(shortcut->span.last), int_value(rows)));
}

/* Events, a reason and these options all go by the work list. */
static bool call_needs_work_list(const Operation *operation) {
  Json options = operation->call->options;
  return (operation->flags & FLAG_KEYS) || option_find(options, "returning") ||
         option_flag(options, "parents", false) || !option_flag(options, "cascade", true);
}

/* Only the steps look for columns that a host's authorizer masks. One statement stands for all,
 * since they lapse together. */
static bool may_meet_masks(Task *task) {
  if (db_is_vetted(task->db, settling)) return false;
  if (masks_are_possible(task)) return true;
  db_vet(task, settling);
  return false;
}

static bool has_any(const Shortcut *shortcut, const char *rows) {
  Task *task = shortcut->operation->task;
  return query_int(task, format(task, "SELECT 1 FROM %s", rows), values_of(shortcut, 0)) != 0;
}

/* Returns false if the place has rows that need the steps. */
static bool count_place(Shortcut *shortcut, Place place) {
  const Operation *operation = shortcut->operation;
  Task *task = operation->task;
  const Table *table = place.table;
  const char *records = records_to_undo(&operation->w, place);
  if (!operation->quiet[table->rank] || operation->stale[table->cluster] ||
      !has_shortcut(&operation->w, place))
    return !has_any(shortcut, records);
  const char *sql = format(task, "SELECT count(*), sum(%s) FROM %s",
                           place.trash ? "_ts_named" : "named", records);
  for (Query q = query_open(task, sql, values_of(shortcut, 0)); query_next(&q);) {
    shortcut->rows[table->rank] = column_int(&q, 0);
    shortcut->total += column_int(&q, 0);
    shortcut->named += column_int(&q, 1);
  }
  return true;
}

/* Returns false if the table needs the steps: for its rows, or for what triggers did to them. */
static bool count_table(Shortcut *shortcut, const Table *table) {
  const Operation *operation = shortcut->operation;
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    if (!count_place(shortcut, places.items[i])) return false;
  }
  return !records_edits(table) || operation->stale[table->cluster] ||
         !has_any(shortcut, format(operation->task, "%s WHERE entry BETWEEN ?4 AND ?5",
                                   edits_name(&operation->w, table)));
}

static void run_statements(Task *task, const Shortcut *shortcut, int rank, StepWriter write) {
  if (!shortcut->rows[rank]) return;
  Script script = {
      .statements = written_statements(task, shortcut->operation->catalog, rank, write, 0),
      .values = VALUES(int_value(shortcut->operation->id), text_value(""), int_value(true),
                       int_value(shortcut->span.first), int_value(shortcut->span.last),
                       int_value(shortcut->rows[rank]))};
  script_run(task, script, query_open);
}

static bool change_tables(Task *task, void *argument) {
  const Shortcut *shortcut = argument;
  int ranks = shortcut->operation->catalog->group_count;
  for (int rank = 0; rank < ranks; rank++) {
    run_statements(task, shortcut, rank, write_shortcut_return);
  }
  for (int rank = ranks - 1; rank >= 0; rank--) {
    run_statements(task, shortcut, rank, write_shortcut_cleanup);
  }
  return true;
}

static bool try_changing(Task *task, Shortcut *shortcut) {
  Task attempt = {.db = task->db};
  if (failed(task)) return false;
  atomic_run_nested(&attempt, change_tables, shortcut);
  bool changed = !failed(&attempt);
  if ((attempt.rc & 0xff) == SQLITE_CONSTRAINT) {
    /* No trigger of the user's has run, so only a failure to take it back ends the transaction. */
    if (!is_refusal(&attempt))
      task_fail(task, SQLITE_ABORT, "SQLite has rolled the transaction back; run it again");
    task_end(&attempt);
  }
  task_merge(task, &attempt);
  return changed;
}

static void record(const Shortcut *shortcut, const Table *first) {
  Task *task = shortcut->operation->task;
  const Catalog *catalog = shortcut->operation->catalog;
  Receipt *receipt = &shortcut->operation->call->receipt;
  Values values = values_of(shortcut, shortcut->total);
  query_run(task, settling, values);
  query_run(task, "UPDATE main._tombstone_log SET row_count = row_count + ?6 WHERE id = ?1",
            values);
  receipt->matched += shortcut->named;
  receipt->renumbered = "";
  if (first) receipt_count(task, receipt, first->name, shortcut->rows[first->rank], 0);
  for (int rank = 0; rank < catalog->group_count; rank++) {
    const Table *table = catalog->groups[rank].items[0];
    if (table != first) receipt_count(task, receipt, table->name, shortcut->rows[rank], 0);
  }
}

bool undo_by_shortcut(Operation *operation, Span span, const Table *first) {
  Task *task = operation->task;
  const Catalog *catalog = operation->catalog;
  if (!host_takes_shortcuts() || call_needs_work_list(operation) || may_meet_masks(task))
    return false;
  Shortcut shortcut = {operation, span,
                       .rows = task_alloc(task, (size_t)catalog->group_count, sizeof(Int64))};
  for (int i = 0; i < catalog->present_count; i++) {
    if (failed(task) || !count_table(&shortcut, catalog->tables.items[i])) return false;
  }
  if (!shortcut.total || shortcut.total != rows_held(task, span) || !try_changing(task, &shortcut))
    return false;
  record(&shortcut, first);
  return true;
}
