/* tombstone_undo_action and tombstone_undo_since.
 *
 * Normally all rows return in one restore. If the application's triggers get in the way, the action
 * is undone in parts, each a restore of its own under the same log entry. */
#include "ext/catalog/actions.h"
#include "ext/base/query.h"
#include "ext/base/times.h"
#include "ext/catalog/user_triggers.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/undo/restamp.h"
#include "ext/verbs/undo/restore.h"
#include "ext/verbs/undo/shortcut.h"
#include "ext/verbs/undo/skip.h"
#include "ext/verbs/undo/undo.h"

typedef struct Undo {
  Operation *operation;
  const char *table; /* the one that the receipt leads with, or NULL */
  Text renumbered, returned;
  bool changed;
  bool vetoed;     /* a trigger of the user's has refused a part */
  int rc;          /* the last refusal */
  char *reason;    /* its message; owned */
  bool conflicted; /* it was over a key or a unique value */
} Undo;

typedef struct Part {
  Spans spans;
  bool may_wait; /* otherwise a row that waits for another deletion calls the part off */
  bool called_off;
} Part;

static bool restore_part(Operation *operation) {
  Part *part = operation->call->detail;
  const Table *named = NULL;
  operation_open(operation, "undo", NULL, NULL);
  const Table *first = catalog_find(operation->catalog, operation->call->table);
  if (part->spans.count == 1 && undo_by_shortcut(operation, part->spans.items[0], first))
    return true;
  if (!seed_entries(operation, part->spans, &named)) return false;
  bool changed = restore_seeded(operation, first);
  part->called_off = !part->may_wait && operation->call->receipt.waiting;
  return changed && !part->called_off;
}

static void add_receipt(Undo *undo, const Receipt *part) {
  Task *task = undo->operation->task;
  Receipt *receipt = &undo->operation->call->receipt;
  receipt_merge(task, receipt, part);
  if (part->renumbered && *part->renumbered)
    text_join(&undo->renumbered, ",", "%s", part->renumbered);
  if (part->returned && *part->returned) text_join(&undo->returned, ",", "%s", part->returned);
  if (part->returned) receipt->returned = "";
  undo->changed |= part->id != 0;
}

/* Returns false, having changed nothing, if the part is refused. */
static bool try_part(Undo *undo, Spans spans, bool may_wait) {
  Task *task = undo->operation->task;
  const Call *outer = undo->operation->call;
  if (failed(task)) return false;
  Task scratch = {.db = task->db};
  Part part = {spans, may_wait, false};
  Call call = {.connection = outer->connection,
               .table = undo->table,
               .options = outer->options,
               .nested = true,
               .is_part = true,
               .entry = undo->operation->id,
               .detail = &part};
  operation_run(&scratch, &call, restore_part);
  bool done = !failed(&scratch) && !part.called_off;
  if (done) add_receipt(undo, &call.receipt);
  if (is_refusal(&scratch)) {
    undo->vetoed |= call.vetoed;
    undo->rc = scratch.rc;
    undo->conflicted = call.conflicted;
    replace_string(task, &undo->reason, task_recover(&scratch));
  }
  task_merge(task, &scratch);
  return done;
}

static bool has_counters(const Catalog *catalog) {
  for (int i = 0; i < catalog->present_count; i++) {
    if (has_counter(catalog->tables.items[i])) return true;
  }
  return false;
}

/* A counter that an earlier statement has lowered must rise again, but not one in a row that left
 * before its children. So the newest statement goes first. One that cannot go alone takes older
 * ones with it. Returns what is left. */
static Spans undo_by_statement(Undo *undo, Spans left) {
  for (int count = 1; count < left.count && !failed(undo->operation->task);) {
    if (try_part(undo, (Spans){left.items + left.count - count, count}, false)) {
      left.count -= count;
      count = 1;
    } else {
      count *= 2;
    }
  }
  return left;
}

/* For triggers that want the rows of one table in a certain order. Each pass turns the list round.
 */
static bool undo_one_by_one(Undo *undo, Spans left) {
  for (int before = 0; left.count && left.count != before && !failed(undo->operation->task);) {
    Spans refused = {0};
    for (int i = (before = left.count) - 1; i >= 0; i--) {
      if (!try_part(undo, (Spans){&left.items[i], 1}, true))
        PUSH(undo->operation->task, refused.items, refused.count, left.items[i]);
    }
    left = refused;
  }
  return !left.count;
}

static void fail_refused(const Undo *undo) {
  bool may_skip = undo->conflicted && !skips_conflicts(undo->operation->call);
  task_fail(undo->operation->task, undo->rc, "%S%s", undo->reason ? undo->reason : "",
            may_skip ? ", or leave such rows with \"on_conflict\": \"skip\"" : "");
}

/* Of the tables that the deletions named, the one that is highest among the relations. */
static Int64 leading_entry(Operation *operation, Spans spans) {
  Int64 entry = 0;
  int rank = operation->catalog->group_count + 1;
  for (
      Query q = query_open(
          operation->task,
          "SELECT min(id), table_name FROM main._tombstone_log WHERE id BETWEEN ?1 AND ?2 AND op = 'delete' GROUP BY 2 ORDER BY 1",
          VALUES(int_value(spans.items[spans.count - 1].first),
                 int_value(spans.items[spans.count - 1].last)));
      query_next(&q);) {
    const Table *table = catalog_find(operation->catalog, column_text(&q, 1));
    if (!table || table->rank >= rank) continue;
    rank = table->rank;
    entry = column_int(&q, 0);
  }
  return entry;
}

/* Returns whether the entries held anything. */
static bool undo_spans(Operation *operation, Spans spans, bool *changed) {
  Task *task = operation->task;
  Receipt *receipt = &operation->call->receipt;
  Span all = {spans.items[0].first, spans.items[spans.count - 1].last};
  const Table *table = open_undo(operation, leading_entry(operation, spans));
  Undo undo = {operation, table ? table->name : NULL, text_new(task), text_new(task),
               .changed = undo_restamps(operation, spans) > 0};
  Int64 held = rows_held(task, all);
  if (has_counters(operation->catalog) && !skips_conflicts(operation->call))
    spans = undo_by_statement(&undo, spans_split(task, spans, true));
  if (!try_part(&undo, spans, true) &&
      !(undo.vetoed && undo_one_by_one(&undo, spans_split(task, spans, false))))
    fail_refused(&undo);
  sqlite3_free(undo.reason);
  refuse_standstill(operation, all, held);
  receipt->renumbered = text_of(&undo.renumbered);
  if (receipt->returned) receipt->returned = text_of(&undo.returned);
  receipt->lists_changes = true;
  receipt_add(task, receipt, "skipped", format(task, "%lld", receipt->skipped));
  *changed = undo.changed;
  return undo.changed || receipt->skipped;
}

static bool undo_action(Operation *operation) {
  Task *task = operation->task;
  Int64 entry = entry_to_undo(operation);
  Span action = span_of_action(task, entry);
  Int64 id = action_id(task, action);
  bool changed = false;
  if (!id || !undo_spans(operation, (Spans){&action, 1}, &changed))
    explain_no_undo(task, id ? id : entry, true);
  receipt_add(task, &operation->call->receipt, "action", format(task, "%lld", id));
  return changed;
}

void verb_undo_action(Task *task, Call *call) {
  call->receipt.op = "undo";
  with_secure_delete(task, call, undo_action);
}

static bool undo_since(Operation *operation) {
  Task *task = operation->task;
  const char *time = time_or_age_read(task, call_key(operation->call), "the time to undo from");
  Spans spans = {0};
  if (operation->catalog->installed) {
    restamps_prune(operation);
    spans = spans_since(task, time);
  }
  bool changed = false;
  if (!spans.count || !undo_spans(operation, spans, &changed)) {
    task_fail(
        task, SQLITE_ERROR,
        "there is nothing to undo: no action since %s holds any row; see tombstone_actions, whose times are UTC",
        time);
  }
  return changed;
}

void verb_undo_since(Task *task, Call *call) {
  call->receipt.op = "undo";
  with_secure_delete(task, call, undo_since);
}
