/* tombstone_erase. */
#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/scrub.h"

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
  operation_plan(operation, VERB_REMOVE);
  Text entries = text_new(task);
  collect_by_key(operation, table, &entries);
  collect_by_work(operation, &entries);
  if (!call->receipt.matched && !entries.length) fail_no_row(operation, table);
  delete_planned(operation, table, false, true, NULL);
  forget_reasons(operation, &entries);
  return true;
}

void verb_erase(Task *task, Call *call) {
  call->receipt.op = "erase";
  scrub(task, call, erase_row);
}
