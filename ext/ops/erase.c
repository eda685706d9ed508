/* tombstone_erase and tombstone_anonymize. */
#include "ext/base/query.h"
#include "ext/ops/delete.h"
#include "ext/ops/edit.h"
#include "ext/ops/keys.h"
#include "ext/ops/restamp.h"
#include "ext/ops/storage.h"
#include "ext/rules/deleted.h"
#include "ext/rules/joins.h"

#define SCRUB_OPTION_RULES                                                                         \
  {"deletion", JSON_INTEGER, NULL}, {"skip", JSON_TEXT | JSON_ARRAY, NULL}, LOG_OPTION_RULES

const OptionRule erase_options[] = {SCRUB_OPTION_RULES, {0}};
const OptionRule anonymize_options[] = {
    {"cascade", JSON_BOOL | JSON_NULL, NULL}, SCRUB_OPTION_RULES, {0}};

/* Every row with the key, unless a deletion picks one: in the trash, a key may have had many rows.
 */
static const char *is_meant(const Operation *operation, Place place) {
  const Writer *w = &operation->w;
  const char *key = has_bound_key(w, place, FIRST_KEY_PARAMETER);
  if (!option_given(operation->call->options, "deletion")) return key;
  return format(w->task, "%s AND %lld IN (%s, %s)", key,
                option_int(operation->call->options, "deletion", 0),
                deleted_record(w, place, "deletion", false), deleted_entry(w, place, false));
}

static Values bind_key(Operation *operation, const Table *table) {
  return operation_values(operation, key_parts(operation->task, table, call_key(operation->call)));
}

/* Adds to `entries` the log entries that a query finds. */
static void collect_entries(Operation *operation, Text *entries, const char *sql, Values values) {
  for (Query q = query_open(operation->task, sql, values); query_next(&q);) {
    text_join(entries, ",", "%lld", column_int(&q, 0));
  }
}

/* Takes the reasons of those log entries out of the log, and out of the rows that they deleted. */
static void forget_reasons(Operation *operation, const Text *entries) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Values list = VALUES(text_value(format(task, "[%s]", text_of(entries))));
  const char *listed = "IN (SELECT value FROM json_each(?1))";
  for (int i = 0; i < w->catalog->present_count * 2 && entries->length; i++) {
    Place place = {w->catalog->tables.items[i / 2], i % 2};
    const Column *column = place.table->reason;
    if (!column || !holds_deleted(place) || place.table->drift) continue;
    query_run(task,
              format(task,
                     "UPDATE %s AS c SET \"%w\" = %s WHERE %s AND c.\"%w\" IN"
                     " (SELECT reason FROM main._tombstone_log WHERE id %s AND id IN (%s, %s))",
                     place_name(w, place), column->name, column->not_null ? "''" : "NULL",
                     is_deleted_in(w, place), column->name, listed,
                     deleted_record(w, place, "since", false), deleted_entry(w, place, false)),
              list);
  }
  /* A restamp does not know whose reason it overwrote, so those stay that another entry gave too.
   */
  query_run(task,
            format(task,
                   "UPDATE main._tombstone_restamps SET reason = NULL WHERE op %s OR reason IN"
                   " (SELECT reason FROM main._tombstone_log GROUP BY reason HAVING min(id %s))",
                   listed, listed),
            list);
  query_run(task, format(task, "UPDATE main._tombstone_log SET reason = NULL WHERE id %s", listed),
            list);
  query_run(task, format(task, "DELETE FROM main._tombstone_reasons WHERE op %s", listed), list);
  /* This call's own reason stays, but not the key that it was about. */
  operation_change(operation, "DELETE FROM main._tombstone_reasons WHERE op = ?1");
  query_run(task, "DELETE FROM main._tombstone_clashes", NO_VALUES);
  query_run(task, "DELETE FROM main._tombstone_work WHERE op = 0", NO_VALUES);
  restamps_prune(operation);
}

/* The entries that gave a reason for the key, though its row may be gone by now. */
static void collect_by_key(Operation *operation, const Table *table, Text *entries) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Text row = {.task = task};
  for (int i = 0; i < name_width(in_trash(table), IDENTITY); i++) {
    Affinity affinity = is_keyless(table) ? AFFINITY_NUMERIC : table->shape.key[i].column->affinity;
    text_join(&row, ", ", "%s AS %s",
              sql_with_affinity(task, format(task, "?%d", FIRST_KEY_PARAMETER + i), affinity),
              name_part(w, in_trash(table), IDENTITY, NULL, i));
  }
  collect_entries(
      operation, entries,
      format(
          task,
          "SELECT op FROM main._tombstone_reasons WHERE t = %d AND row_key = (SELECT %s FROM (SELECT %s) c)%s",
          table->id, row_key(w, in_trash(table), "c"), text_of(&row),
          table->shape.key_count == 1 ? sql_collate(task, table->shape.key[0].collation, "BINARY")
                                      : ""),
      bind_key(operation, table));
}

/* The entries that hold, or once gave a reason for, a row of the work table. */
static void collect_by_work(Operation *operation, Text *entries) {
  collect_entries(operation, entries,
                  "SELECT was FROM main._tombstone_work WHERE op = ?1 AND was > 0 UNION SELECT r.op"
                  " FROM main._tombstone_work w CROSS JOIN main._tombstone_reasons r"
                  " ON r.t = abs(w.t) AND r.row_key = coalesce(w.row_key, w.k1) WHERE w.op = ?1",
                  operation_values(operation, NO_VALUES));
}

static void no_row(Operation *operation, const Table *table) {
  task_fail(operation->task, SQLITE_ERROR, "cannot %s %s: no row has that key; check the key",
            operation->call->receipt.op,
            key_label(operation->task, table, call_key(operation->call)));
}

static bool erase_row(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Call *call = operation->call;
  const Table *table = operation_table(operation, false);
  if (!table) return false;
  operation->flags |= FLAG_CASCADE | FLAG_KEYS;
  read_skip(operation);
  operation_admit_guest(operation, table);
  operation_open(operation, "erase", table, strategy_names[STRATEGY_PERMANENT]);
  for (int trash = 0; trash < place_count(table); trash++) {
    Place place = {table, trash};
    Seed seed = {place, is_meant(operation, place), MODE_DESTROY, NULL, NULL};
    call->receipt.matched +=
        query_run(task, seed_statement(w, &seed, "0", ""), bind_key(operation, table));
  }
  operation_notice(operation, table);
  operation_plan(operation, VERB_REMOVE);
  Text entries = {.task = task};
  collect_by_key(operation, table, &entries);
  collect_by_work(operation, &entries);
  if (!call->receipt.matched && !entries.length) no_row(operation, table);
  delete_planned(operation, table, false, true, NULL);
  forget_reasons(operation, &entries);
  return true;
}

/* Runs the verb so that the old bytes are overwritten, and says where they may remain. */
static void scrub(Task *task, Call *call, Body body) {
  sqlite3 *handle = task->db->handle;
  bool commits = sqlite3_get_autocommit(handle) && !db_writers(task->db);
  bool dry = option_flag(call->options, "dry_run", false);
  const char *mode = query_text(task, "PRAGMA main.journal_mode", NO_VALUES);
  Int64 limit = query_int(task, "PRAGMA main.journal_size_limit", NO_VALUES);
  bool has_index =
      query_int(task,
                "SELECT 1 FROM main.sqlite_master WHERE type = 'table' AND rootpage = 0"
                " AND sql LIKE '%using%fts%'",
                NO_VALUES);
  const char *old_limit = format(task, "PRAGMA[main].journal_size_limit=%lld;", limit);
  if (failed(task)) return;
  /* A journal that outlives its transaction is cut to this size. */
  query_run(task, "PRAGMA main.journal_size_limit = 0", NO_VALUES);
  bool was_secure = with_secure_delete(task, call, body);
  db_restore_pragma(task->db, old_limit);
  if (failed(task)) return;
  Task after = {.db = task->db};
  Text left = {.task = task};
  if (same_name(mode, "wal") && !dry &&
      !(commits && !query_int(&after, "PRAGMA main.wal_checkpoint(TRUNCATE)", NO_VALUES) &&
        !failed(&after))) {
    text_add(&left, "\"the WAL: run PRAGMA wal_checkpoint(TRUNCATE) once no transaction is open\"");
  }
  task_end(&after);
  if (!commits && !same_name(mode, "wal") && !same_name(mode, "memory") &&
      !same_name(mode, "off")) {
    text_join(&left, ",", "\"the journal, until it is deleted or truncated after COMMIT\"");
  }
  if (!was_secure) {
    text_join(&left, ",", "\"bytes freed earlier, while secure_delete was off: run VACUUM\"");
  }
  if (has_index)
    text_join(&left, ",", "\"full-text indexes: delete the row there, and optimize them\"");
  receipt_add(task, &call->receipt, "unscrubbed", format(task, "[%s]", text_of(&left)));
}

void verb_erase(Task *task, Call *call) {
  call->receipt.op = "erase";
  scrub(task, call, erase_row);
}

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
  Text text = {.task = task};
  for (Query q =
           query_open(task, format(task, "PRAGMA main.table_info(%Q)", table->trash), NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 1);
    const Column *column = shape_column(&table->shape, name);
    if (column ? column->generated : !is_reserved_column(name))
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
      if (!query_int(task, sql, bind_key(operation, place.table))) continue;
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
  Values key = bind_key(operation, table);
  Value *values = task_alloc(task, (size_t)key.count + (size_t)overwrite.count, sizeof(Value));
  for (int i = 0; i < overwrite.count && values; i++) {
    check_children(operation, place, overwrite.columns[i]);
  }
  if (!values) return 0;
  memcpy(values, key.items, (size_t)key.count * sizeof(Value));
  memcpy(values + key.count, overwrite.values, (size_t)overwrite.count * sizeof(Value));
  collect_entries(operation, entries,
                  format(task, "SELECT %s FROM %s c WHERE %s", row_deletion(w, place, "c"),
                         place_name(w, place), row),
                  key);
  const char *reason = table->reason ? format(task, "\"%w\" = %s, ", table->reason->name,
                                              table->reason->not_null ? "''" : "NULL")
                                     : "";
  return query_run(
      task,
      format(task, "UPDATE %s AS c SET %s%s%s WHERE %s", place_name(w, place), reason,
             edit_assignments(w, place, overwrite.columns, overwrite.count, key.count + 1),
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
    if (!same_text(call->options.items[i].name, "dry_run"))
      PUSH(task, options.items, options.count, call->options.items[i]);
  }
  Call deletion = {.connection = call->connection,
                   .table = call->table,
                   .options = options,
                   .rows = call->rows,
                   .nested = true};
  verb_delete(task, &deletion);
  for (int i = 0; i < deletion.receipt.tally_count; i++) {
    const Tally *tally = &deletion.receipt.tallies[i];
    receipt_count(task, &call->receipt, tally->table, tally->rows, tally->destroyed);
  }
  call->receipt.matched = deletion.receipt.matched;
  return failed(task) ? NULL : table;
}

static bool anonymize_row(Operation *operation) {
  Task *task = operation->task;
  Receipt *receipt = &operation->call->receipt;
  const Table *table = operation_table(operation, true);
  if (table) read_values(operation, table);
  bool may_be_live = !option_given(operation->call->options, "deletion");
  if (table && may_be_live && !failed(task)) table = delete_first(operation, table);
  if (!table || failed(task)) return false;
  Overwrite overwrite = read_values(operation, table);
  operation_open(operation, "anonymize", table, strategy_names[table->strategy]);
  Text entries = {.task = task};
  collect_by_key(operation, table, &entries);
  Int64 count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (holds_deleted(place)) count += overwrite_place(operation, place, overwrite, &entries);
  }
  if (count < receipt->matched) fail_ignored(task, table);
  if (!count) no_row(operation, table);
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
