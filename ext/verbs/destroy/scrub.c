#include "ext/verbs/destroy/scrub.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/catalog/actions.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/undo/exact.h"
#include "ext/verbs/undo/restamp.h"

const char *is_meant(const Operation *operation, Place place) {
  return format(operation->task, "%s AND %s",
                has_bound_key(&operation->w, place, FIRST_KEY_PARAMETER),
                in_given_deletion(operation, place));
}

Values key_values(Operation *operation, const Table *table) {
  return operation_values(operation, key_parts(operation->task, table, call_key(operation->call)));
}

void collect_entries(Operation *operation, Text *entries, const char *sql, Values values) {
  for (Query q = query_open(operation->task, sql, values); query_next(&q);) {
    text_join(entries, ",", "%lld", column_int(&q, 0));
  }
}

void forget_reasons(Operation *operation, const Text *entries) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  /* The other deletions of an action were given the same reason. */
  Values list = VALUES(text_value(query_text(
      task,
      "SELECT json_group_array(id) FROM main._tombstone_log WHERE id IN (SELECT value FROM json_each(?1))"
      " OR id <> ?2 AND reason NOT NULL AND (" ACTION_OF_ENTRY
      ", reason) IN (SELECT " ACTION_OF_ENTRY
      ", reason"
      " FROM main._tombstone_log WHERE id IN (SELECT value FROM json_each(?1)))",
      VALUES(text_value(format(task, "[%s]", text_of(entries))), int_value(operation->id)))));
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
  query_run(
      task,
      format(task,
             "UPDATE main._tombstone_meta SET value = NULL WHERE name GLOB '~restamp * reason'"
             " AND (" ROW_ID " IN (SELECT " ROW_ID " FROM " RESTAMP_OPS " AND value %s) OR value IN"
             " (SELECT reason FROM main._tombstone_log GROUP BY reason HAVING min(id %s)))",
             listed, listed),
      list);
  query_run(task, format(task, "UPDATE main._tombstone_log SET reason = NULL WHERE id %s", listed),
            list);
  /* This call's own reason stays, but not the key that it was about. */
  query_run(task,
            "DELETE FROM " KEY_ROWS " AND " KEY_OP
            " IN (SELECT value FROM json_each(?1) UNION ALL SELECT ?2)",
            VALUES(list.items[0], int_value(operation->id)));
  query_run(task, "DELETE FROM main._tombstone_clashes", NO_VALUES);
  query_run(task, "DELETE FROM main._tombstone_work WHERE op = 0", NO_VALUES);
  restamps_prune(operation);
  forget_edits(operation);
}

/* The log entries that gave a reason for some key, r.value, of the table. */
static const char *entries_of(Task *task, const Table *table) {
  return format(task, "SELECT " KEY_OP " FROM main._tombstone_meta r WHERE name GLOB '~key %d *'",
                table->id);
}

/* The parts of a composite key, as this release of SQLite spells them. */
static const char *respelled(Task *task, const char *key) {
  return format(task, "(SELECT group_concat(quote(value)) FROM json_each(%s))", key);
}

void collect_by_real_keys(Operation *operation, const Table *table, Text *entries, const char *keys,
                          Values values) {
  Task *task = operation->task;
  if (table->shape.key_count < 2) return;
  const char *with_reals =
      format(task, "FROM (%s) WHERE EXISTS (SELECT 1 FROM json_each(k) WHERE type = 'real')", keys);
  if (!query_int(task, format(task, "SELECT 1 %s", with_reals), values)) return;
  /* The table may have had another kind of key when a reason was given. */
  const char *stored = "iif(typeof(r.value) = 'text' AND json_valid(r.value), r.value, NULL)";
  collect_entries(operation, entries,
                  format(task, "%s AND %s IN (SELECT %s %s)", entries_of(task, table),
                         respelled(task, stored), respelled(task, "k"), with_reals),
                  values);
}

void collect_by_key(Operation *operation, const Table *table, Text *entries) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Text row = text_new(task);
  for (int i = 0; i < name_width(in_trash(table), IDENTITY); i++) {
    Affinity affinity = is_keyless(table) ? AFFINITY_NUMERIC : table->shape.key[i].column->affinity;
    text_join(&row, ", ", "%s AS %s",
              sql_with_affinity(task, format(task, "?%d", FIRST_KEY_PARAMETER + i), affinity),
              name_part(w, in_trash(table), IDENTITY, NULL, i));
  }
  const char *key = format(task, "SELECT %s AS k FROM (SELECT %s) c",
                           row_key(w, in_trash(table), "c"), text_of(&row));
  const char *collation =
      table->shape.key_count == 1 ? sql_collate(task, table->shape.key[0].collation, "BINARY") : "";
  Values values = key_values(operation, table);
  collect_entries(operation, entries,
                  format(task, "%s AND r.value = (%s)%s", entries_of(task, table), key, collation),
                  values);
  collect_by_real_keys(operation, table, entries, key, values);
}

void fail_no_row(Operation *operation, const Table *table) {
  task_fail(operation->task, SQLITE_ERROR, "cannot %s %s: no row has that key; check the key",
            operation->call->receipt.op,
            key_label(operation->task, table, call_key(operation->call)));
}

static bool has_full_text_table(Task *task) {
  bool found = false;
  for (Query q = query_open(
           task, "SELECT sql FROM main.sqlite_master WHERE type = 'table' AND rootpage = 0",
           NO_VALUES);
       query_next(&q);) {
    const char *sql = column_text(&q, 0);
    Token module = token_next(token_seek(token_at(sql ? sql : ""), "USING"));
    found |= text_contains(token_name(task, module), "fts");
  }
  return found;
}

void scrub(Task *task, Call *call, Body body) {
  sqlite3 *handle = task->db->handle;
  bool commits = sqlite3_get_autocommit(handle) && !db_writers(task->db);
  bool dry = option_flag(call->options, "dry_run", false);
  const char *mode = query_text(task, "PRAGMA main.journal_mode", NO_VALUES);
  Int64 limit = query_int(task, "PRAGMA main.journal_size_limit", NO_VALUES);
  bool has_index = has_full_text_table(task);
  const char *old_limit = format(task, "PRAGMA[main].journal_size_limit=%lld;", limit);
  if (failed(task)) return;
  /* A journal that outlives its transaction is cut to this size. */
  query_run(task, "PRAGMA main.journal_size_limit = 0", NO_VALUES);
  Text left = text_new(task);
  call->unscrubbed = &left;
  bool was_secure = with_secure_delete(task, call, body);
  call->unscrubbed = NULL;
  db_set_pragma(task->db, old_limit);
  if (failed(task)) return;
  Task after = {.db = task->db};
  if (same_name(mode, "wal") && !dry &&
      !(commits && !query_int(&after, "PRAGMA main.wal_checkpoint(TRUNCATE)", NO_VALUES) &&
        !failed(&after))) {
    text_join(&left, ",",
              "\"the WAL: run PRAGMA wal_checkpoint(TRUNCATE) once no transaction is open\"");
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
