#include "ext/verbs/operation.h"

#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/base/times.h"
#include "ext/catalog/load.h"
#include "ext/rules/checks.h"
#include "ext/rules/joins.h"
#include "ext/rules/keyless.h"
#include "ext/rules/pending.h"
#include "ext/setup/install.h"
#include "ext/setup/ready.h"
#include "ext/setup/repair.h"
#include "ext/setup/setup.h"
#include "ext/verbs/enforcement.h"
#include "ext/verbs/masked_steps.h"
#include "ext/verbs/step_cache.h"

static void take_catalog(Operation *operation, Catalog *catalog) {
  Task *task = operation->task;
  const Connection *connection = operation->call->connection;
  if (!catalog) return;
  catalog->references++;
  catalog_release(operation->catalog);
  operation->catalog = catalog;
  operation->w = direct_writer(task, catalog);
  operation->quiet = connection->quiet;
  operation->stale = connection->stale;
  operation->announces =
      connection->listeners && !option_flag(operation->call->options, "skip_events", false);
  operation->touched = task_alloc(task, (size_t)catalog->group_count, sizeof(bool));
}

typedef struct Run {
  Call *call;
  Body body;
} Run;

static bool run_body(Task *task, void *argument) {
  const Run *run = argument;
  Call *call = run->call;
  Int64 set_up_changes = task->db->set_up_changes;
  Operation operation = {.task = task, .call = call, .skip = ""};
  take_catalog(&operation, ready_catalog(task, call->connection, false));
  if (!operation.catalog) return false;
  /* With no other statement writing, work rows can only be left over. */
  if (!failed(task) && operation.catalog->installed &&
      has_unfinished_work(task, operation.catalog) && db_writers(task->db) == 1) {
    repair_unfinished_work(task, operation.catalog);
  }
  bool changed = !failed(task) && run->body(&operation);
  catalog_release(operation.catalog);
  bool dry = !call->is_part && option_flag(call->options, "dry_run", false);
  if (changed && !dry) call->receipt.id = call->entry = operation.id;
  if (changed && !dry) return true;
  if (task->db->set_up_changes != set_up_changes && !call->nested && db_writers(task->db) > 1) {
    /* Taking a schema change back would pull the schema from under that statement. */
    task_fail(task, SQLITE_ERROR,
              "this call has to change the schema first; make it from a plain SELECT");
  }
  return false;
}

void operation_run(Task *task, Call *call, Body body) {
  Run run = {call, body};
  if (option_flag(call->options, "dry_run", false)) journal_require(task, "a dry run");
  if (call->one_write) {
    atomic_run_one_write(task, run_body, &run);
  } else {
    (call->nested ? atomic_run_nested : atomic_run)(task, run_body, &run);
  }
}

bool is_refusal(const Task *task) {
  return (task->rc & 0xff) == SQLITE_CONSTRAINT &&
         sqlite3_txn_state(task->db->handle, "main") == SQLITE_TXN_WRITE;
}

void operation_require_ready(Operation *operation, const Table *table) {
  if (!operation->stale[table->cluster]) return;
  fail_out_of_sync(operation->task, operation->catalog, table);
}

const Table *operation_table(Operation *operation, bool must_be_marked) {
  Task *task = operation->task;
  const char *name = operation->call->table;
  if (!operation->catalog->installed) {
    /* Even a mistaken name gets the right message, and is rolled back with the rest. */
    Catalog *everything = must_be_marked ? catalog_load(task, true) : NULL;
    if (everything) catalog_require_marked(task, everything, name);
    catalog_release(everything);
    take_catalog(operation, ready_catalog(task, operation->call->connection, true));
  }
  const Catalog *catalog = operation->catalog;
  const Table *table = must_be_marked ? catalog_require_marked(task, catalog, name)
                                      : catalog_require(task, catalog, name);
  if (table) operation_require_ready(operation, table);
  return failed(task) ? NULL : table;
}

const Table *operation_need_trash(Operation *operation, const Table *table) {
  Connection *connection = operation->call->connection;
  if (table->trash) return table;
  setup_refresh(operation->task, connection, table->name);
  take_catalog(operation, ready_catalog(operation->task, connection, false));
  return operation_table(operation, true);
}

static void for_each_unmarked(Operation *operation, const char *sql) {
  const Catalog *catalog = operation->catalog;
  for (int i = 0; i < catalog->present_count && operation->unmarked; i++) {
    const Table *table = catalog->tables.items[i];
    if (!operation->unmarked[table->rank] || table->record.name) continue;
    query_run(operation->task, sql, VALUES(int_value(table->id), text_value(table->name)));
  }
}

void operation_allow_unmarked(Operation *operation, const Table *table) {
  Task *task = operation->task;
  if (table->removable) return;
  operation->unmarked = task_alloc(task, (size_t)operation->catalog->group_count, sizeof(bool));
  if (!operation->unmarked) return;
  operation->unmarked_rules =
      rules_for_unmarked(task, operation->catalog, table, operation->unmarked);
  for (int i = 0; i < operation->catalog->present_count; i++) {
    const Table *other = operation->catalog->tables.items[i];
    if (operation->unmarked[other->rank] &&
        name_width(in_base(other), LOCATOR) > operation->catalog->work_slots)
      task_fail(task, SQLITE_ERROR,
                "%s is new, and has a wider key than any before; run tombstone_sync()",
                other->name);
  }
  for (int i = 0; i < operation->unmarked_rules.count; i++) {
    rule_create(task, &operation->unmarked_rules.items[i]);
  }
  for_each_unmarked(operation, "INSERT INTO main._tombstone_tables(id, name) VALUES (?1, ?2)");
}

static void forget_unmarked(Operation *operation) {
  for (int i = 0; i < operation->unmarked_rules.count; i++) {
    const Rule *rule = &operation->unmarked_rules.items[i];
    rule_drop(operation->task, rule->type, rule->name);
  }
  for_each_unmarked(operation, "DELETE FROM main._tombstone_tables WHERE id = ?1");
}

static Value logged(const Call *call, const char *name, const char *setting) {
  return option_find(call->options, name) ? option_value(call->options, name) : text_value(setting);
}

void operation_align(Operation *operation, const Table *table) {
  const char *call = align_call(&operation->w, table);
  if (!call) return;
  check_masks_of_alignment(&operation->w, call, table);
  query_run(operation->task, call, NO_VALUES);
}

void operation_open(Operation *operation, const char *op, const Table *table,
                    const char *strategy) {
  Task *task = operation->task;
  const Call *call = operation->call;
  const Settings *settings = &call->connection->settings;
  Value reason = logged(call, "reason", settings->reason);
  Value at = option_value(call->options, "at");
  if (at.type) at = text_value(time_read(task, at, "option \"at\""));
  if (at.type && !failed(task) && strcmp(at.bytes, "1970-01-02") < 0) {
    task_fail(task, SQLITE_ERROR,
              "option \"at\" is so early that it could mean live; give a time after 1970-01-01");
  }
  if (operation->announces || reason.type) operation->flags |= FLAG_KEYS;
  if (host_foreign_keys(task->db->handle)) operation->flags |= FLAG_FOREIGN_KEYS;
  if (*operation->skip) operation->flags |= FLAG_SKIPS;
  if (table) check_masks_of_table(&operation->w, table);
  if (table) operation_align(operation, table);
  operation->next_entry = query_int(task, "SELECT " NEXT_LOG_ID, NO_VALUES);
  operation->id = call->entry ? call->entry : operation->next_entry;
  if (call->entry || failed(task)) return;
  Int64 first = action_join(&call->connection->action, task->db->handle, operation->id);
  query_run(
      task,
      "INSERT INTO main._tombstone_log(id, done, op, table_name, strategy, at, actor, reason, cascading, skipped)"
      " VALUES (?1, ?2 || ';' || ?1, ?3, ?4, ?5, coalesce(?6, " NOW "), ?7, ?8, ?9, ?10)",
      VALUES(int_value(operation->id), int_value(first), text_value(op),
             text_value(table ? table->name : NULL), text_value(strategy), at,
             logged(call, "actor", settings->actor), reason,
             int_value((operation->flags & FLAG_CASCADE) != 0), text_value(operation->skip)));
}

Values operation_values(const Operation *operation, Values more) {
  Value *values = task_alloc(operation->task, (size_t)more.count + 3, sizeof(Value));
  if (!values) return NO_VALUES;
  values[0] = int_value(operation->id);
  values[1] = text_value(operation->skip);
  values[2] = int_value(0);
  if (more.count) memcpy(values + 3, more.items, (size_t)more.count * sizeof(Value));
  return (Values){values, more.count + 3};
}

Int64 operation_change(Operation *operation, const char *sql) {
  return query_run(operation->task, sql, operation_values(operation, NO_VALUES));
}

Int64 operation_int(Operation *operation, const char *sql) {
  return query_int(operation->task, sql, operation_values(operation, NO_VALUES));
}

Int64 operation_follow(Operation *operation, Edges edges) {
  Names statements = closure_statements(&operation->w, edges, false);
  Int64 changes = 0;
  for (int i = 0; i < statements.count; i++) {
    changes += operation_change(operation, statements.items[i]);
  }
  return changes;
}

void operation_notice(Operation *operation, const Table *table) {
  if (failed(operation->task) || operation->touched[table->rank]) return;
  operation->touched[table->rank] =
      query_int(operation->task,
                "SELECT EXISTS (SELECT 1 FROM main._tombstone_work WHERE op = ?1 AND t = ?2)"
                " OR EXISTS (SELECT 1 FROM main._tombstone_work WHERE op = ?1 AND t = -?2)",
                VALUES(int_value(operation->id), int_value(table->id))) != 0;
}

static bool has_step(const Operation *operation, int rank, Verb verb) {
  return operation->touched[rank] &&
         (group_has_verb(operation->catalog->groups[rank], verb) ||
          (verb == VERB_REMOVE && operation->unmarked && operation->unmarked[rank]));
}

/* SQLite has refused by a foreign key. The checks that stand for that name the rows. */
static const char *find_detail(Operation *operation, Task *scratch, Tables group, Verb verb,
                               const char *message) {
  Writer w = direct_writer(scratch, operation->catalog);
  w.flags = operation->flags;
  Checks checks = step_checks(&w, group, verb);
  const char *detail = NULL;
  for (int i = 0; i < checks.count && !detail; i++) {
    const Check *check = &checks.items[i];
    if (!same_text(check->message, message)) continue;
    detail = query_text(scratch, format(scratch, "SELECT %s FROM %s", check->detail, check->rows),
                        operation_values(operation, NO_VALUES));
  }
  return detail;
}

static void explain_refusal(Operation *operation, int rank, Verb verb) {
  Task *task = operation->task;
  Tables group = operation->catalog->groups[rank];
  int rc = task->rc;
  const char *message = task_recover(task);
  Task scratch = {.db = task->db};
  const char *detail = find_detail(operation, &scratch, group, verb, message);
  if (detail && !failed(&scratch)) {
    task_fail(task, rc, "%S", detail);
  } else if (rc != SQLITE_CONSTRAINT_TRIGGER) {
    task_fail(task, rc, "cannot %s rows of %s: %S; change those rows first%s",
              verb == VERB_RESTORE ? "restore" : "delete", group.items[0]->name, message,
              verb == VERB_RESTORE ? ", by an UPDATE on the _trash table" : "");
  } else {
    task_fail(task, rc, "%S", message);
  }
  task_end(&scratch);
}

static void run_step(Operation *operation, int rank, Verb verb, Step step) {
  Task *task = operation->task;
  Script script = {.statements = written_statements(task, operation->catalog, rank,
                                                    step_writer(verb, step), operation->flags),
                   .values = VALUES(int_value(operation->id), text_value(operation->skip),
                                    int_value(operation->quiet[rank])),
                   .conflicted = &operation->call->conflicted};
  if (!script.statements.count) return;
  check_masks_of_step(&operation->w, &(StepCall){script, verb, step, rank});
  if (failed(task)) return;
  bool spared =
      step == STEP_APPLY &&
      apply_sparing_scans(operation->task, &(Sparing){&operation->w, operation->flags,
                                                      operation->quiet, rank, verb, script});
  if (!failed(task)) task->db->last_error = SQLITE_OK;
  if (!spared) script_run(task, script, query_open);
  /* Tombstone's own checks refuse by returning a row. */
  operation->call->vetoed |= task->rc == SQLITE_CONSTRAINT_TRIGGER && task->db->last_error;
  operation->call->conflicted |= task->rc == SQLITE_CONSTRAINT_UNIQUE ||
                                 task->rc == SQLITE_CONSTRAINT_PRIMARYKEY ||
                                 task->rc == SQLITE_CONSTRAINT_ROWID;
  if ((task->rc & 0xff) == SQLITE_CONSTRAINT) explain_refusal(operation, rank, verb);
}

void operation_plan(Operation *operation, Verb verb) {
  const Catalog *catalog = operation->catalog;
  for (int rank = 0; rank < catalog->group_count && !failed(operation->task); rank++) {
    if (!has_step(operation, rank, verb)) continue;
    run_step(operation, rank, verb, STEP_PLAN);
    for (int i = 0; i < catalog->groups[rank].count; i++) {
      Relations children = catalog->groups[rank].items[i]->children;
      for (int j = 0; j < children.count; j++) {
        const Relation *relation = children.items[j];
        if (takes_children(relation) || (verb == VERB_RESTORE && keeps_carried_rows(relation)))
          operation_notice(operation, relation->child);
      }
    }
  }
}

void operation_apply(Operation *operation, Verb verb, int first, int end) {
  for (int i = first; i < end && !failed(operation->task); i++) {
    int rank = verb == VERB_REMOVE ? end - 1 - (i - first) : i;
    if (has_step(operation, rank, verb)) run_step(operation, rank, verb, STEP_APPLY);
  }
}

void operation_announce(Operation *operation, bool after) {
  if (!operation->announces) return;
  operation_change(operation, announcement(&operation->w, after ? "1" : "0"));
}

static void close_entry(Operation *operation, bool settle) {
  Task *task = operation->task;
  Names statements =
      closing_statements(task, operation->catalog, settle, operation->flags & FLAG_KEYS);
  script_run(task, (Script){statements, operation_values(operation, NO_VALUES), NULL}, query_open);
  /* SQLite empties a table by the page, but only for a DELETE without WHERE. */
  bool alone = operation_int(
      operation,
      "SELECT (SELECT min(op) FROM main._tombstone_work) = ?1 AND (SELECT max(op) FROM main._tombstone_work) = ?1");
  operation_change(operation, alone ? "DELETE FROM main._tombstone_work"
                                    : "DELETE FROM main._tombstone_work WHERE op = ?1");
}

static Int64 count_work(Operation *operation, const Table *table) {
  Task *task = operation->task;
  Receipt *receipt = &operation->call->receipt;
  Int64 changed = 0;
  for (int trash = 0; trash < place_count(table); trash++) {
    for (Query q = query_open(
             task,
             "SELECT count(*) FILTER (WHERE " IS_CHANGED "),"
             " count(*) FILTER (WHERE " IS_DESTROYED "),"
             " count(*) FILTER (WHERE " IS_WAITING "), count(*)"
             " FROM main._tombstone_work WHERE op = ?1 AND t = ?2",
             VALUES(int_value(operation->id), int_value(place_id((Place){table, trash}))));
         query_next(&q);) {
      receipt_count(task, receipt, table->name, column_int(&q, 0), column_int(&q, 1));
      receipt->waiting += column_int(&q, 2);
      changed += column_int(&q, 3);
    }
  }
  return changed;
}

/* What the user's triggers have deleted meanwhile is part of the same call. */
static void take_in_nested_entries(Operation *operation) {
  Task *task = operation->task;
  CurrentAction *action = &operation->call->connection->action;
  Int64 last = query_int(task, "SELECT max(id) FROM main._tombstone_log", NO_VALUES);
  if (last < operation->next_entry || last == operation->id) return;
  query_run(
      task,
      "UPDATE main._tombstone_log SET done = (SELECT done FROM main._tombstone_log WHERE id = ?1) WHERE id >= ?2",
      VALUES(int_value(operation->id), int_value(operation->next_entry)));
  action->last = last;
}

bool operation_finish(Operation *operation, const Table *first, bool settle) {
  const Catalog *catalog = operation->catalog;
  Int64 changed = first ? count_work(operation, first) : 0;
  for (int rank = 0; rank < catalog->group_count && !failed(operation->task); rank++) {
    for (int i = 0; i < catalog->groups[rank].count && operation->touched[rank]; i++) {
      const Table *table = catalog->groups[rank].items[i];
      if (table != first) changed += count_work(operation, table);
    }
  }
  close_entry(operation, settle);
  take_in_nested_entries(operation);
  forget_unmarked(operation);
  return changed > 0;
}
