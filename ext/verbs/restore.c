/* tombstone_restore and tombstone_undo. */
#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/rules/steps/closure.h"
#include "ext/rules/steps/restore_checks.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/restamp.h"

static const char *const conflict_names[] = {"assign_new", "fail", NULL};

#define RESTORE_OPTION_RULES                                                                       \
  {"cascade", JSON_BOOL, NULL}, {"parents", JSON_BOOL, NULL},                                      \
      {"on_key_conflict", JSON_TEXT, conflict_names}, RETURNING_OPTION_RULE, LOG_OPTION_RULES

const OptionRule restore_options[] = {
    {"deletion", JSON_INTEGER, NULL}, RESTORE_OPTION_RULES, END_OF_RULES};
const OptionRule undo_options[] = {RESTORE_OPTION_RULES, END_OF_RULES};

/* Plain SQL cannot ask for this, so it is no stored step. */
static void add_ancestors(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const Catalog *catalog = operation->catalog;
  for (int rank = catalog->group_count - 1; rank >= 0 && !failed(task); rank--) {
    if (!operation->touched[rank]) continue;
    Edges edges = {0};
    for (int i = 0; i < catalog->groups[rank].count * 2; i++) {
      Place child = {catalog->groups[rank].items[i / 2], i % 2};
      for (int j = 0; j < child.table->parents.count * 2 && holds_deleted(child); j++) {
        const Relation *relation = child.table->parents.items[j / 2];
        Place parent = {relation->parent, j % 2};
        if (!holds_deleted(parent)) continue;
        Edge edge = edge_up(w, relation, parent, child);
        edge.when = parent.trash ? "1" : row_is_deleted(w, parent.table, "p");
        if (!can_join(parent, child)) edge.when = left_child_behind(w, relation);
        edge.mode = format(task, "%d", MODE_RESTORE);
        edge.aux = "0";
        edge.was = row_deletion(w, parent, "p");
        edges_add(task, &edges, edge);
      }
    }
    Names statements = closure_statements(w, edges, false);
    for (int i = 0; i < statements.count; i++) {
      operation_change(operation, statements.items[i]);
    }
    for (int i = 0; i < edges.count; i++) {
      operation_notice(operation, edges.items[i].to.table);
    }
  }
}

static const char *renumbered_rows(Operation *operation) {
  Task *task = operation->task;
  const Catalog *catalog = operation->catalog;
  Text list = text_new(task);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!operation->touched[table->rank] || !table->trash) continue;
    if (!table->shape.integer_key && !is_keyless(table)) continue;
    for (Query q = query_open(task,
                              "SELECT old_key, aux FROM main._tombstone_work"
                              " WHERE op = ?1 AND t = -?2 AND old_key IS NOT NULL",
                              VALUES(int_value(operation->id), int_value(table->id)));
         query_next(&q);) {
      text_join(&list, ",", "{\"table\":%s,\"from\":%lld,\"to\":%lld}",
                json_quoted(task, table->name), column_int(&q, 0), column_int(&q, 1));
    }
  }
  /* An erasure by the new key must still find the reasons. */
  if (list.length) {
    operation_change(
        operation,
        format(
            task,
            "INSERT OR IGNORE INTO main._tombstone_meta SELECT %s"
            " FROM main._tombstone_work w CROSS JOIN main._tombstone_meta"
            " ON name BETWEEN '~key ' || -w.t || ' ' || w.old_key || ' ' AND '~key ' || -w.t || ' ' || w.old_key || '!'"
            " AND " KEY_OP " <= w.was WHERE w.op = ?1",
            meta_key_row(task, "-w.t", "w.aux", KEY_OP)));
  }
  return format(task, "[%s]", text_of(&list));
}

/* The named rows that are about to leave the trash: for each, its entry, and then its rowid or its
 * key. */
static void note_returning(Operation *operation, const Table *table, Packed *rows) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place trash = in_trash(table);
  const char *sql =
      format(task, "SELECT w.k1, %s FROM %s WHERE %s AND w.via = %d",
             table->shape.rowid ? trash_rowid(w, table, "c") : name_list(w, trash, IDENTITY, "c"),
             work_with_rows(w, trash, "c"), work_filter(w, trash, "w", IS_RESTORED), VIA_CALL);
  for (Query q = query_open(task, sql, operation_values(operation, NO_VALUES)); query_next(&q);) {
    for (int i = 0; i <= name_width(in_base(table), LOCATOR); i++) {
      packed_add(task, rows, column_borrow(&q, i));
    }
  }
}

static void add_returned(Operation *operation, const Table *table, const Packed *rows,
                         Returned *returned) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place base = in_base(table);
  int width = name_width(base, LOCATOR);
  const char *choice = has_bound_key(w, base, FIRST_KEY_PARAMETER + 1);
  if (table->shape.rowid) {
    choice = format(task,
                    "%s = (SELECT iif(old_key IS NULL, ?5, aux) FROM main._tombstone_work"
                    " WHERE op = ?1 AND t = %d AND k1 = ?4)",
                    name_part(w, base, LOCATOR, "c", 0), place_id(in_trash(table)));
  }
  const char *from = format(task, "%s c WHERE %s", place_name(w, base), choice);
  Value *values = task_alloc(task, (size_t)width + 1, sizeof(Value));
  for (size_t offset = 0; offset < rows->length && !failed(task);) {
    for (int i = 0; i <= width; i++) {
      values[i] = packed_next(rows, &offset);
    }
    returned_add(operation, returned, from, (Values){values, width + 1});
  }
}

/* `table` is the one that the call or the deletion named, if it is known. */
static bool restore_seeded(Operation *operation, const Table *table) {
  Task *task = operation->task;
  Call *call = operation->call;
  Returned returned = table ? returned_begin(operation, table) : (Returned){0};
  if (option_choice(call->options, "on_key_conflict", conflict_names, 0))
    operation->flags |= FLAG_KEEP_KEYS;
  if (option_flag(call->options, "parents", false)) add_ancestors(operation);
  operation_plan(operation, VERB_RESTORE);
  operation_announce(operation, false);
  int middle = table && returned.object ? table->rank : 0;
  Packed leaving = {0};
  operation_apply(operation, VERB_RESTORE, 0, middle);
  if (table && returned.object && table->trash) note_returning(operation, table, &leaving);
  operation_apply(operation, VERB_RESTORE, middle, operation->catalog->group_count);
  operation_announce(operation, true);
  if (table && returned.object) {
    returned_add_work(operation, &returned, in_base(table), IS_RESTORED);
    add_returned(operation, table, &leaving, &returned);
  }
  packed_free(&leaving);
  const char *renumbered = renumbered_rows(operation);
  bool changed = operation_finish(operation, table, true);
  receipt_add(task, &call->receipt, "waiting", format(task, "%lld", call->receipt.waiting));
  receipt_add(task, &call->receipt, "renumbered", renumbered);
  returned_end(operation, &returned);
  return changed;
}

static void no_deleted_row(Operation *operation, const Table *table, Value key) {
  Task *task = operation->task;
  task_fail(
      task, SQLITE_ERROR, "cannot restore %s: no deleted row has that key%s; look in %s_trash",
      key_label(task, table, key),
      option_given(operation->call->options, "deletion") ? " in that deletion" : "", table->name);
}

static Seed restore_seed(const Operation *operation, Place place) {
  const Writer *w = &operation->w;
  const Call *call = operation->call;
  const char *deletion = row_deletion(w, place, "c");
  bool cascade = option_flag(call->options, "cascade", true);
  Seed seed = {place, is_deleted_in(w, place), MODE_RESTORE, cascade ? deletion : "0", deletion};
  if (option_given(call->options, "deletion")) {
    seed.when = format(w->task, "%s AND %s", seed.when, in_given_deletion(operation, place));
  } else if (!place.trash && place.table->trash && call->rows && !call->located) {
    Place trash = in_trash(place.table);
    seed.when =
        format(w->task,
               "%s AND %s >= (SELECT coalesce(max(c._deletion), 0) FROM %s c WHERE %s AND NOT %s)",
               seed.when, deletion, place_name(w, trash),
               has_bound_key(w, trash, FIRST_KEY_PARAMETER), in_work(w, trash, "c", NULL));
  }
  return seed;
}

static bool restore_rows(Operation *operation) {
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  Call *call = operation->call;
  Value key = call->single ? call_key(call) : (Value){0};
  if (call->sources && !option_given(call->options, "deletion")) {
    call->rows = call->sources;
    call->located = true;
  }
  operation->flags |= FLAG_REFUSE_HELD;
  operation_open(operation, "restore", table, strategy_names[table->strategy]);
  Seed seeds[2] = {{in_base(table), "0", MODE_RESTORE, NULL, NULL}};
  int count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (holds_deleted(place)) seeds[count++] = restore_seed(operation, place);
  }
  seed_rows(operation, seeds, count ? count : 1, NULL);
  if (call->single && !call->receipt.matched) no_deleted_row(operation, table, key);
  refuse_reused_keys(operation, table, RIVALS_DELETED);
  return restore_seeded(operation, table);
}

void verb_restore(Task *task, Call *call) {
  call->receipt.op = "restore";
  with_secure_delete(task, call, restore_rows);
}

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

static void explain_no_undo(Operation *operation, Int64 deletion) {
  Task *task = operation->task;
  const char *why = query_text(
      task,
      "SELECT CASE WHEN undone_by THEN 'entry ' || undone_by || ' has undone it already'"
      " WHEN op <> 'delete' THEN iif(op GLOB '[aeu]*', 'it is an ', 'it is a ') || op || ', not a deletion that can be reversed'"
      " ELSE 'its rows are destroyed, or back already' END FROM main.tombstone_log WHERE id = ?1",
      VALUES(int_value(deletion)));
  task_fail(task, SQLITE_ERROR, "cannot undo %lld: %s; see tombstone_log", deletion,
            why ? why : "there is no such deletion");
}

/* Returns how many rows of the place the deletion holds; sets `*named` if it named any of them. */
static Int64 seed_deletion(Operation *operation, Place place, Int64 deletion, const Table **named) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const char *column;
  const char *records = records_of(w, place, &column);
  Values values = operation_values(operation, VALUES(int_value(deletion)));
  if (!query_int(task, format(task, "SELECT 1 FROM %s AND %s = ?4", records, column), values))
    return 0;
  operation_require_ready(operation, place.table);
  operation_align(operation, place.table);
  const char *is_named = place.trash ? "c._ts_named" : "l.named";
  const char *rows = place.trash ? format(task, "%s AND c._deletion = ?4", records)
                                 : format(task, "%s l CROSS JOIN %s AND %s AND l.deletion = ?4",
                                          ledger_name(w, place.table), deleted_rows(w, place),
                                          row_named_by(w, place, IDENTITY, "c", "l"));
  bool cascade = option_flag(operation->call->options, "cascade", true);
  /* Which relation reached a row is no longer known; any id that no relation has will do. */
  Int64 count = query_run(task,
                          format(task,
                                 "INSERT INTO main._tombstone_work(op, t, %s, mode, via, aux, was)"
                                 " SELECT ?1, %d, %s, %d, iif(%s, %d, %d), 0, ?4 FROM %s AND %s",
                                 key_slots(w, name_width(place, LOCATOR), NULL), place_id(place),
                                 name_list(w, place, LOCATOR, "c"), MODE_RESTORE, is_named,
                                 VIA_CALL, LAST_ID + 1, rows, cascade ? "1" : is_named),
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

static Int64 rows_held(Task *task, Int64 deletion) {
  return query_int(task, "SELECT held FROM main._tombstone_log WHERE id = ?1",
                   VALUES(int_value(deletion)));
}

static bool undo_deletion(Operation *operation) {
  Task *task = operation->task;
  Call *call = operation->call;
  const Catalog *catalog = operation->catalog;
  Int64 deletion = call->entry;
  bool given = call->single;
  if (!given && catalog->installed) deletion = newest_deletion(operation);
  if (!catalog->installed || (!given && !deletion)) {
    task_fail(task, SQLITE_ERROR, "there is nothing to undo: no deletion holds any row");
    return false;
  }
  if (given) restamps_prune(operation);
  call->entry = 0;
  operation_open(operation, "undo", NULL, NULL);
  Values both = VALUES(int_value(operation->id), int_value(deletion));
  const Table *named = NULL;
  Int64 restamps = restamps_undo(operation, deletion);
  Int64 count = call->receipt.matched = restamps;
  for (int i = 0; i < catalog->present_count * 2; i++) {
    Place place = {catalog->tables.items[i / 2], i % 2};
    if (holds_deleted(place)) count += seed_deletion(operation, place, deletion, &named);
  }
  if (!count) explain_no_undo(operation, deletion == operation->id ? 0 : deletion);
  const char *name =
      query_text(task,
                 "UPDATE main._tombstone_log SET (table_name, strategy) = (SELECT table_name,"
                 " strategy FROM main._tombstone_log WHERE id = ?2) WHERE id = ?1"
                 " RETURNING table_name",
                 both);
  if (failed(task)) return false;
  Int64 held = rows_held(task, deletion);
  restore_seeded(operation, named ? named : catalog_find(catalog, name));
  /* A parent that it carried to the trash has been given another parent there, and stays. */
  if (!restamps && !call->receipt.rows && call->receipt.waiting &&
      rows_held(task, deletion) == held) {
    task_fail(
        task, SQLITE_CONSTRAINT,
        "cannot undo %lld: its rows have a deleted parent in the trash; restore that first, or use the option \"parents\"",
        deletion);
  }
  if (restamps)
    query_run(task, "UPDATE main._tombstone_log SET undone_by = ?1 WHERE id = ?2 AND held = 0",
              both);
  return true;
}

void verb_undo(Task *task, Call *call) {
  call->receipt.op = "undo";
  with_secure_delete(task, call, undo_deletion);
}
