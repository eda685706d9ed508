/* tombstone_erase. */
#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/destroy/scrub.h"
#include "ext/verbs/destroy/trigger_cascades.h"
#include "ext/verbs/keys.h"

const OptionRule erase_options[] = {SCRUB_OPTION_RULES, END_OF_RULES};

/* The entries that hold, or once gave a reason for, a row of the work table. */
static void collect_by_work(Operation *operation, Text *entries) {
  collect_entries(
      operation, entries,
      "SELECT was FROM main._tombstone_work WHERE op = ?1 AND was > 0 UNION SELECT " KEY_OP
      " FROM " KEY_ROWS " AND (" KEY_TABLE
      ", value) IN"
      " (SELECT abs(t), coalesce(row_key, k1) FROM main._tombstone_work WHERE op = ?1)",
      operation_values(operation, NO_VALUES));
  for (int i = 0; i < operation->catalog->present_count && !failed(operation->task); i++) {
    const Table *table = operation->catalog->tables.items[i];
    if (!operation->touched[table->rank]) continue;
    const char *keys =
        format(operation->task,
               "SELECT row_key AS k FROM main._tombstone_work WHERE op = ?1 AND t IN (%d, %d)",
               table->id, -table->id);
    collect_by_real_keys(operation, table, entries, keys, operation_values(operation, NO_VALUES));
  }
}

/* Seeds what the application's triggers have deleted since the log entry `after`. */
static Int64 seed_deleted_meanwhile(Operation *operation, Int64 after) {
  const Writer *w = &operation->w;
  Int64 count = 0;
  if (!query_int(w->task, "SELECT 1 FROM main._tombstone_log WHERE id > ?1",
                 VALUES(int_value(after))))
    return 0;
  for (int i = 0; i < w->catalog->present_count * 2; i++) {
    Place place = {w->catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place) || place.table->drift) continue;
    const char *when = place.trash ? "c._ts_moved > ?4"
                                   : format(w->task, "%s AND %s > ?4", is_deleted_in(w, place),
                                            row_deletion(w, place, "c"));
    Seed seed = {place, when, MODE_DESTROY, NULL, NULL};
    Int64 seeded =
        query_run(w->task, seed_statement(w, &seed, format(w->task, "%d", VIA_UNKNOWN), ""),
                  operation_values(operation, VALUES(int_value(after))));
    operation->touched[place.table->rank] |= seeded > 0;
    count += seeded;
  }
  return count;
}

static void report_unsure(Operation *operation, Names tables) {
  Task *task = operation->task;
  for (int i = 0; i < tables.count; i++) {
    const Table *table = catalog_find(operation->catalog, tables.items[i]);
    if (!operation_int(operation, format(task, "SELECT 1 FROM %s",
                                         deleted_rows(&operation->w, in_trash(table)))))
      continue;
    const char *note = format(task, "rows of %s that a trigger deleted earlier: look in %s_trash",
                              table->name, table->name);
    text_join(operation->call->unscrubbed, ",", "%s", json_quoted(task, note));
  }
}

static bool erase_row(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Call *call = operation->call;
  const Table *table = operation_table(operation, false);
  if (!table) return false;
  operation->flags |= FLAG_CASCADE | FLAG_KEYS | FLAG_DESTROYS;
  read_skip(operation);
  refuse_reused_keys(operation, table, RIVALS_ANY);
  operation_allow_unmarked(operation, table);
  operation_open(operation, "erase", table, strategy_names[STRATEGY_PERMANENT]);
  for (int trash = 0; trash < place_count(table); trash++) {
    Place place = {table, trash};
    Seed seed = {place, is_meant(operation, place), MODE_DESTROY, NULL, NULL};
    call->receipt.matched +=
        query_run(task, seed_statement(w, &seed, "0", ""), key_values(operation, table));
  }
  operation_notice(operation, table);
  Text entries = text_new(task);
  Names unsure = {0};
  collect_by_key(operation, table, &entries);
  if (!call->receipt.matched && !entries.length) fail_no_row(operation, table);
  do {
    plan_with_trigger_cascades(operation, &unsure);
    collect_by_work(operation, &entries);
    delete_planned(operation, table, false, true, NULL);
  } while (seed_deleted_meanwhile(operation, operation->id));
  report_unsure(operation, unsure);
  forget_reasons(operation, &entries);
  return true;
}

void verb_erase(Task *task, Call *call) {
  call->receipt.op = "erase";
  scrub(task, call, erase_row);
}
