#include "ext/verbs/undo/restore.h"

#include <string.h>

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/rules/steps/closure.h"
#include "ext/rules/steps/restore_checks.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/undo/exact.h"
#include "ext/verbs/undo/order.h"
#include "ext/verbs/undo/skip.h"

const char *const key_conflict_names[] = {"assign_new", "fail", NULL};

const OptionRule restore_options[] = {
    {"deletion", JSON_INTEGER, NULL}, RESTORE_OPTION_RULES, END_OF_RULES};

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
    operation_follow(operation, edges);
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
  return text_of(&list);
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

/* `leaving` gets the rows of `returned_from` that leave the trash, unless that is NULL. */
static void apply_in_order(Operation *operation, const Table *returned_from, Packed *leaving) {
  size_t count = (size_t)operation->catalog->group_count;
  bool *pending = task_alloc(operation->task, count, sizeof(bool));
  if (!pending) return;
  memcpy(pending, operation->touched, count * sizeof(bool));
  for (int rank; !failed(operation->task) && (rank = next_rank(operation, pending)) >= 0;) {
    if (returned_from && returned_from->rank == rank)
      note_returning(operation, returned_from, leaving);
    operation_apply(operation, VERB_RESTORE, rank, rank + 1);
  }
}

bool restore_seeded(Operation *operation, const Table *table) {
  Call *call = operation->call;
  Returned returned = table ? returned_begin(operation, table) : (Returned){0};
  const char *on_key_conflict = option_text(call->options, "on_key_conflict");
  if (same_name(on_key_conflict, "fail")) operation->flags |= FLAG_KEEP_KEYS;
  if (option_flag(call->options, "parents", false)) add_ancestors(operation);
  operation_plan(operation, VERB_RESTORE);
  if (skips_conflicts(call)) skip_conflicts(operation, same_name(on_key_conflict, "assign_new"));
  operation_announce(operation, false);

  Exactness exactness = exactness_begin(operation);
  Packed leaving = {0};
  apply_in_order(operation, table && returned.object && table->trash ? table : NULL, &leaving);
  exactness_end(operation, exactness);
  operation_announce(operation, true);
  if (table && returned.object) {
    returned_add_work(operation, &returned, in_base(table), IS_RESTORED);
    add_returned(operation, table, &leaving, &returned);
  }
  packed_free(&leaving);
  call->receipt.renumbered = renumbered_rows(operation);
  returned_end(operation, &returned);
  return operation_finish(operation, table, true);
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
  Places places = places_of_deleted(table);
  for (int i = 0; i < places.count; i++) {
    seeds[i] = restore_seed(operation, places.items[i]);
  }
  seed_rows(operation, seeds, places.count ? places.count : 1, NULL);
  if (call->single && !call->receipt.matched) no_deleted_row(operation, table, key);
  refuse_reused_keys(operation, table, RIVALS_DELETED);
  return restore_seeded(operation, table);
}

static bool restore_all_tables(Operation *operation) {
  const Catalog *catalog = operation->catalog;
  operation_open(operation, "restore", NULL, NULL);
  for (int i = 0; i < catalog->present_count * 2; i++) {
    Place place = {catalog->tables.items[i / 2], i % 2};
    if (!holds_deleted(place)) continue;
    operation_require_ready(operation, place.table);
    operation_align(operation, place.table);
    Seed seed = restore_seed(operation, place);
    seed_rows(operation, &seed, 1, NULL);
  }
  return restore_seeded(operation, NULL);
}

void verb_restore(Task *task, Call *call) {
  call->receipt.op = "restore";
  with_secure_delete(task, call, call->table ? restore_rows : restore_all_tables);
}
