/* tombstone_anonymize. */
#include "ext/base/masks.h"
#include "ext/base/query.h"
#include "ext/catalog/user_triggers.h"
#include "ext/rules/deleted.h"
#include "ext/rules/joins.h"
#include "ext/rules/triggers/exact.h"
#include "ext/setup/storage.h"
#include "ext/verbs/destroy/scrub.h"
#include "ext/verbs/edit.h"
#include "ext/verbs/keys.h"

const OptionRule anonymize_options[] = {
    {"cascade", JSON_BOOL | JSON_NULL, NULL}, SCRUB_OPTION_RULES, END_OF_RULES};

typedef struct Overwrite {
  const Column **columns;
  Value *values;
  int count;
} Overwrite;

static Overwrite read_values(Operation *operation, const Table *table) {
  Task *task = operation->task;
  Json members = json_read(task, operation->call->detail, JSON_OBJECT, "the values");
  Overwrite overwrite = {task_alloc(task, (size_t)members.count, sizeof(const Column *)),
                         task_alloc(task, (size_t)members.count, sizeof(Value)), members.count};
  if (!members.count)
    task_fail(task, SQLITE_ERROR, "the values are empty; name a column to overwrite");
  for (int i = 0; i < members.count && !failed(task); i++) {
    const Column *column = overwrite.columns[i] =
        shape_column(&table->shape, members.items[i].name);
    Value value = members.items[i].value;
    if (!column || column == table->stamp.column) {
      task_fail(task, SQLITE_ERROR,
                "%s has no column %s that can be overwritten; change the values", table->name,
                members.items[i].name);
      break;
    }
    edit_check(task, table, column, value);
    if (members.items[i].type == JSON_TEXT) {
      value =
          query_value(task, "SELECT replace(?1, '{key}', iif(typeof(?2) = 'blob', hex(?2), ?2))",
                      VALUES(value, call_key(operation->call)));
    }
    overwrite.values[i] = value;
  }
  return overwrite;
}

/* A trash table may still hold the values of columns that were dropped, or are made from others. */
static const char *clear_leftovers(Task *task, const Table *table) {
  Text text = text_new(task);
  for (Query q =
           query_open(task, format(task, "PRAGMA main.table_info(%Q)", table->trash), NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 1);
    const Column *column = shape_column(&table->shape, name);
    if (column ? column->generated : !is_reserved_column(name) || same_name(name, "_ts_reason"))
      text_add(&text, ", \"%w\" = NULL", name);
  }
  return text_of(&text);
}

/* Only an enforced foreign key would take the new value to the children, or refuse it. */
static void check_children(Operation *operation, Place place, const Column *column) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  for (int i = 0; i < place.table->children.count && !place.trash; i++) {
    const Relation *relation = place.table->children.items[i];
    if (relation->key && (operation->flags & FLAG_FOREIGN_KEYS)) continue;
    Place child = in_base(relation->child);
    for (int j = 0; j < relation->link_count; j++) {
      if (relation->links[j].parent != column) continue;
      const char *sql =
          format(task, "SELECT 1 FROM (SELECT * FROM %s c WHERE %s) p%s", place_name(w, place),
                 is_meant(operation, place), join_child(w, relation, place, child));
      if (!query_int(task, sql, key_values(operation, place.table))) continue;
      task_fail(task, SQLITE_CONSTRAINT,
                "rows of %s refer to %s.%s, and would keep its old value; turn foreign_keys on, "
                "or use tombstone_erase",
                child.table->name, place.table->name, column->name);
    }
  }
}

static Int64 overwrite_place(Operation *operation, Place place, Overwrite overwrite,
                             Text *entries) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const Table *table = place.table;
  const char *row = is_meant(operation, place);
  Values key = key_values(operation, table);
  Value *values = task_alloc(task, (size_t)key.count + (size_t)overwrite.count, sizeof(Value));
  for (int i = 0; i < overwrite.count && values; i++) {
    check_children(operation, place, overwrite.columns[i]);
    require_unmasked(task, MASK_UPDATE, place.trash ? table->trash : table->name,
                     overwrite.columns[i]->name);
  }
  if (!values) return 0;
  memcpy(values, key.items, (size_t)key.count * sizeof(Value));
  memcpy(values + key.count, overwrite.values, (size_t)overwrite.count * sizeof(Value));
  collect_entries(operation, entries,
                  format(task, "SELECT %s FROM %s c WHERE %s", row_deletion(w, place, "c"),
                         place_name(w, place), row),
                  key);
  if (place.trash) {
    edit_children(w, (Edit){table, row, overwrite.columns, overwrite.count, key.count + 1, false},
                  (Values){values, key.count + overwrite.count});
  }
  const char *reason = table->reason ? format(task, "\"%w\" = %s, ", table->reason->name,
                                              table->reason->not_null ? "''" : "NULL")
                                     : "";
  return query_run(
      task,
      format(task, "UPDATE %s AS c SET %s%s%s WHERE %s", place_name(w, place), reason,
             edit_assignments(w, place, overwrite.columns, overwrite.count, key.count + 1, false),
             place.trash ? clear_leftovers(task, table) : "", row),
      (Values){values, key.count + overwrite.count});
}

/* Deletes the row if it is live, in a way that keeps it. Returns the table as it is afterwards. */
static const Table *delete_first(Operation *operation, const Table *table) {
  Task *task = operation->task;
  Call *call = operation->call;
  Json options = {0};
  JsonItem strategy = {
      "strategy", JSON_TEXT,
      text_value(
          strategy_names[table->strategy == STRATEGY_SOFT ? STRATEGY_SOFT : STRATEGY_TRASH])};
  if (table->strategy != STRATEGY_SOFT) table = operation_need_trash(operation, table);
  PUSH(task, options.items, options.count, strategy);
  for (int i = 0; i < call->options.count; i++) {
    PUSH(task, options.items, options.count, call->options.items[i]);
  }
  Call deletion = {.connection = call->connection,
                   .table = call->table,
                   .options = options,
                   .rows = call->rows,
                   .nested = true,
                   .is_part = true};
  verb_delete(task, &deletion);
  receipt_merge(task, &call->receipt, &deletion.receipt);
  return failed(task) ? NULL : table;
}

/* Runs `statement` on our records r of the values that the rows once had. */
static void forget_values(Operation *operation, const Table *table, const char *statement) {
  const Writer *w = &operation->w;
  for (int trash = 0; trash < place_count(table); trash++) {
    Place place = {table, trash};
    query_run(w->task,
              format(w->task, "%s WHERE EXISTS (SELECT 1 FROM %s c WHERE %s AND %s)", statement,
                     place_name(w, place), row_named_by(w, place, IDENTITY, "c", "r"),
                     is_meant(operation, place)),
              key_values(operation, table));
  }
}

static bool anonymize_row(Operation *operation) {
  Task *task = operation->task;
  Receipt *receipt = &operation->call->receipt;
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  read_values(operation, table);
  refuse_reused_keys(operation, table, RIVALS_ANY);
  bool may_be_live = !option_given(operation->call->options, "deletion");
  if (may_be_live && !failed(task)) table = delete_first(operation, table);
  if (!table || failed(task)) return false;
  Overwrite overwrite = read_values(operation, table);
  operation_open(operation, "anonymize", table, strategy_names[table->strategy]);
  Text entries = text_new(task);
  collect_by_key(operation, table, &entries);
  Int64 count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (holds_deleted(place)) count += overwrite_place(operation, place, overwrite, &entries);
  }
  if (records_edits(table))
    forget_values(operation, table,
                  format(task, "DELETE FROM %s AS r", edits_name(&operation->w, table)));
  /* Its print may be under a rowid that it had before. */
  if (records_edits(table) && is_keyless(table))
    query_run(
        task,
        format(task, "DELETE FROM %s WHERE name = " PRINT_NAME, edits_name(&operation->w, table)),
        NO_VALUES);
  if (table->keeps_reason && has_stamp(table))
    forget_values(
        operation, table,
        format(task, "UPDATE %s AS r SET reason = NULL", ledger_name(&operation->w, table)));
  if (count < receipt->matched) fail_ignored(task, table);
  if (!count) fail_no_row(operation, table);
  receipt_count(task, receipt, table->name, count - receipt->matched, 0);
  receipt->matched = count;
  query_run(task, "UPDATE main._tombstone_log SET row_count = ?2 WHERE id = ?1",
            VALUES(int_value(operation->id), int_value(count)));
  forget_reasons(operation, &entries);
  return true;
}

void verb_anonymize(Task *task, Call *call) {
  call->receipt.op = "anonymize";
  scrub(task, call, anonymize_row);
}
