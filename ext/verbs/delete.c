/* tombstone_delete and tombstone_hard_delete. */
#include "ext/verbs/delete.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/undo/restamp.h"

#define SKIP_OPTION_RULE                                                                           \
  { "skip", JSON_TEXT | JSON_ARRAY, NULL }

const OptionRule delete_options[] = {{"strategy", JSON_TEXT | JSON_NULL, strategy_names},
                                     {"cascade", JSON_BOOL | JSON_NULL, NULL},
                                     SKIP_OPTION_RULE,
                                     {"restamp", JSON_BOOL, NULL},
                                     RETURNING_OPTION_RULE,
                                     LOG_OPTION_RULES,
                                     END_OF_RULES};

const OptionRule hard_delete_options[] = {{"deletion", JSON_INTEGER, NULL},
                                          SKIP_OPTION_RULE,
                                          RETURNING_OPTION_RULE,
                                          LOG_OPTION_RULES,
                                          END_OF_RULES};

bool with_secure_delete(Task *task, Call *call, Body body) {
  Int64 setting = query_int(task, "PRAGMA main.secure_delete", NO_VALUES);
  if (failed(task)) return false;
  if (setting != 1) query_run(task, "PRAGMA main.secure_delete = ON", NO_VALUES);
  operation_run(task, call, body);
  if (setting == 1) return true;
  /* The verb's outcome stands either way. If this fails, freed bytes are merely still zeroed. */
  db_set_pragma(task->db,
                setting ? "PRAGMA[main].secure_delete=FAST;" : "PRAGMA[main].secure_delete=OFF;");
  return false;
}

void read_skip(Operation *operation) {
  Task *task = operation->task;
  const Catalog *catalog = operation->catalog;
  Names names = option_names(task, operation->call->options, "skip");
  Text ids = text_new(task);
  for (int i = 0; i < names.count; i++) {
    bool known = catalog_find(catalog, names.items[i]) != NULL;
    for (int j = 0; j < catalog->relations.count; j++) {
      const Relation *relation = catalog->relations.items[j];
      if (!same_name(relation->name, names.items[i]) &&
          !same_name(relation->child->name, names.items[i])) {
        continue;
      }
      text_add(&ids, ",%d,", relation->id);
      known = true;
    }
    if (known) continue;
    task_fail(
        task, SQLITE_ERROR,
        "option \"skip\" names %s, which is neither a table nor a relation; see tombstone_relations",
        names.items[i]);
  }
  operation->skip = text_of(&ids);
}

bool delete_planned(Operation *operation, const Table *table, bool stamps, bool removes,
                    Returned *returned) {
  const Writer *w = &operation->w;
  int ranks = operation->catalog->group_count;
  for (int trash = 0; returned && trash < place_count(table); trash++) {
    returned_add_work(operation, returned, (Place){table, trash}, IS_DESTROYED);
  }
  operation_announce(operation, false);
  if (stamps) operation_apply(operation, VERB_STAMP, 0, ranks);
  if (removes) operation_apply(operation, VERB_REMOVE, 0, ranks);
  operation_announce(operation, true);
  if (returned && returned->object) {
    returned_add_work(operation, returned, in_base(table), IS_STAMPED);
    if (table->trash) {
      returned_add(operation, returned,
                   format(w->task, "%s AND c._deletion = ?1 AND c._ts_named",
                          deleted_rows(w, in_trash(table))),
                   NO_VALUES);
    }
    returned_end(operation, returned);
  }
  return operation_finish(operation, table, removes && (operation->flags & FLAG_DESTROYS));
}

/* Whether stamping has reached a row that is to be removed instead. */
static bool leads_to_removal(const Operation *operation) {
  const Catalog *catalog = operation->catalog;
  for (int rank = 0; rank < catalog->group_count; rank++) {
    for (int i = 0; i < catalog->groups[rank].count && operation->touched[rank]; i++) {
      const Table *table = catalog->groups[rank].items[i];
      if (!table->marked || table->strategy != STRATEGY_SOFT) return true;
      for (int j = 0; j < table->parents.count; j++) {
        if (table->parents.items[j]->action == ACTION_HARD) return true;
      }
    }
  }
  return false;
}

static bool key_is_deleted(Operation *operation, const Table *table, Values bound) {
  const Writer *w = &operation->w;
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    Place place = places.items[i];
    const char *sql = format(w->task, "SELECT 1 FROM %s AND %s", deleted_rows(w, place),
                             has_bound_key(w, place, FIRST_KEY_PARAMETER));
    if (query_int(w->task, sql, bound)) return true;
  }
  return false;
}

static void no_live_row(Operation *operation, const Table *table, Value key, Values bound) {
  Task *task = operation->task;
  const Call *call = operation->call;
  if (option_flag(call->options, "restamp", false) &&
      restamp_row(operation, table, bound, call->detail))
    return;
  if (!call->single) return;
  task_fail(task, SQLITE_ERROR, "cannot delete %s: no live row has that key; %s",
            key_label(task, table, key),
            key_is_deleted(operation, table, bound)
                ? "it is deleted already (the option \"restamp\" stamps it anew)"
                : "check the key");
}

static bool delete_rows(Operation *operation) {
  Task *task = operation->task;
  Call *call = operation->call;
  const Settings *settings = &call->connection->settings;
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  int strategy = option_choice(call->options, "strategy", strategy_names,
                               settings->strategy >= 0 ? settings->strategy : (int)table->strategy);
  if (strategy == STRATEGY_SOFT && !has_stamp(table)) {
    task_fail(task, SQLITE_ERROR,
              "%s has no tombstone column for the strategy soft; choose trash, or give it one with "
              "tombstone_enable",
              table->name);
  }
  if (strategy == STRATEGY_TRASH) table = operation_need_trash(operation, table);
  if (failed(task) || !table) return false;
  bool soft = strategy == STRATEGY_SOFT;
  bool cascade = option_flag(call->options, "cascade",
                             settings->cascade >= 0 ? settings->cascade : table->cascade);
  if (cascade || !soft) operation->flags |= FLAG_CASCADE | FLAG_MOVES;
  if (strategy == STRATEGY_PERMANENT || table->meets_destruction) operation->flags |= FLAG_DESTROYS;
  read_skip(operation);
  Returned returned = returned_begin(operation, table);
  call->detail = &returned;
  operation_open(operation, "delete", table, strategy_names[strategy]);
  Seed seed = {in_base(table), row_is_live(&operation->w, table, "c"), mode_of((Strategy)strategy),
               NULL, NULL};
  bool each_counts = call->single || option_flag(call->options, "restamp", false);
  if (strategy == STRATEGY_PERMANENT || option_flag(call->options, "restamp", false))
    refuse_reused_keys(operation, table, RIVALS_LIVE);
  seed_rows(operation, &seed, 1, each_counts ? no_live_row : NULL);
  if (soft) operation_plan(operation, VERB_STAMP);
  bool removes = !soft || (cascade && !failed(task) && leads_to_removal(operation));
  if (removes) operation_plan(operation, VERB_REMOVE);
  return delete_planned(operation, table, soft, removes, &returned) || call->receipt.rows;
}

void verb_delete(Task *task, Call *call) {
  call->receipt.op = "delete";
  with_secure_delete(task, call, delete_rows);
}

static void no_row(Operation *operation, const Table *table, Value key, Values bound) {
  (void)bound;
  task_fail(operation->task, SQLITE_ERROR,
            "cannot hard delete %s: no row has that key%s; check the key",
            key_label(operation->task, table, key),
            option_given(operation->call->options, "deletion") ? " in that deletion" : "");
}

static bool destroy_rows(Operation *operation) {
  const Writer *w = &operation->w;
  const Table *table = operation_table(operation, false);
  if (!table) return false;
  operation->flags |= FLAG_CASCADE | FLAG_DESTROYS;
  read_skip(operation);
  Returned returned = returned_begin(operation, table);
  operation_allow_unmarked(operation, table);
  operation_open(operation, "hard_delete", table, strategy_names[STRATEGY_PERMANENT]);
  /* A key that the table has names that row alone, however often it is given. */
  const char *only_in_trash =
      format(w->task, "NOT EXISTS (SELECT 1 FROM %s c WHERE %s)", place_name(w, in_base(table)),
             has_bound_key(w, in_base(table), FIRST_KEY_PARAMETER));
  Seed seeds[] = {{in_base(table), "1", MODE_DESTROY, NULL, NULL},
                  {in_trash(table), only_in_trash, MODE_DESTROY, NULL, NULL}};
  for (int i = 0; i < COUNT_OF(seeds) && option_given(operation->call->options, "deletion"); i++) {
    seeds[i].when = in_given_deletion(operation, seeds[i].place);
  }
  seed_rows(operation, seeds, place_count(table), operation->call->single ? no_row : NULL);
  refuse_reused_keys(operation, table, RIVALS_IN_TRASH);
  operation_plan(operation, VERB_REMOVE);
  return delete_planned(operation, table, false, true, &returned);
}

void verb_hard_delete(Task *task, Call *call) {
  call->receipt.op = "hard_delete";
  with_secure_delete(task, call, destroy_rows);
}
