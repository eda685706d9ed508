#include "ext/rules/triggers/plain_cascade.h"

#include "ext/catalog/actions.h"
#include "ext/rules/joins.h"
#include "ext/rules/keyless.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/steps/procedures.h"
#include "ext/rules/steps/steps.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/triggers/guards.h"
#include "ext/rules/triggers/plain_stamp.h"
#include "ext/rules/triggers/trash_row.h"

/* The operation that one row of a user's statement starts. */
typedef struct Opening {
  Verb verb;
  Mode mode;
  const char *row, *strategy, *at, *reason, *aux, *was;
} Opening;

/* A cycle can lead back to the row that the statement has just stamped, and remove it. That is then
 * the step's job, and the row counts as one that was live. */
static void write_own_row_removal(Text *body, const Writer *w, const Table *table) {
  text_add(body, "  UPDATE _tombstone_work SET via = %d, was = NULL WHERE %s AND via = %d;\n",
           VIA_CALL, work_filter(w, in_base(table), NULL, IS_REMOVED), VIA_STATEMENT);
}

/* The copy in the trash has taken that stamp for the row's live value. */
static void write_own_row_live_value(Text *body, const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  text_add(body, "  UPDATE %s SET _ts_live = %s WHERE (%s) = (%s)%s AND _ts_moved = %s;\n",
           place_name(w, trash), sql_column(w->task, "old", table->stamp.column),
           identity_index_terms(w, table, NULL), name_list(w, in_base(table), IDENTITY, "+new"),
           place_filter(w, trash, NULL), w->op);
}

static void write_shared_call(Text *body, const Writer *w, const char *step) {
  text_add(body, "  INSERT INTO _tombstone_steps VALUES (%s, '%s');\n", w->op, step);
}

static void write_operation(Text *body, const Writer *stored, const Table *table, Opening opening) {
  Task *task = stored->task;
  /* Nothing that follows the new log entry changes last_insert_rowid() for long. */
  Writer w = *stored;
  w.op = "last_insert_rowid()";
  Reach reach = reach_of(task, w.catalog, table, opening.verb);
  if (failed(task)) return;
  write_precedence(body, opening.verb == VERB_REMOVE ? table->effects.setters_before_delete
                                                     : table->effects.setters_after_update);
  /* A table without a key has done this in a BEFORE trigger, while its ledger was still true. */
  const char *align = align_call(&w, table);
  if (align && (!is_keyless(table) || opening.verb == VERB_REMOVE))
    text_add(body, "  %s;\n", align);
  Place base = in_base(table);
  /* The passing row in _tombstone_clashes only raises a counter: see STATEMENT_COUNTER. */
  text_add(body,
           "  INSERT INTO _tombstone_clashes(t) VALUES (0);\n"
           "  DELETE FROM _tombstone_clashes WHERE id = last_insert_rowid();\n"
           "  INSERT INTO _tombstone_log(op, table_name, strategy, cascading, at, reason, done)\n"
           "    VALUES ('%s', %Q, '%s', 1, %s, %s,\n      (SELECT %s" STATEMENT_COUNTER
           "));\n"
           "  INSERT INTO _tombstone_work(op, t, %s, mode, via, aux, was)\n"
           "    VALUES (%s, %d, %s, %d, %d, %s, %s);\n",
           opening.verb == VERB_RESTORE ? "restore" : "delete", table->name, opening.strategy,
           opening.at, opening.reason, NOW, key_slots(&w, name_width(base, LOCATOR), NULL), w.op,
           table->id, name_list(&w, base, LOCATOR, opening.row), opening.mode, VIA_STATEMENT,
           opening.aux, opening.was);
  write_step_calls(body, &w, table, &reach, STEP_PLAN);
  bool may_remove_own_row = opening.verb == VERB_STAMP && reach.ranks[VERB_REMOVE][table->rank];
  if (may_remove_own_row) write_own_row_removal(body, &w, table);
  write_shared_call(body, &w, "announce-before");
  write_step_calls(body, &w, table, &reach, STEP_APPLY);
  if (may_remove_own_row && table->trash) write_own_row_live_value(body, &w, table);
  write_shared_call(body, &w, "announce-after");
  if (opening.verb == VERB_RESTORE ||
      (table->meets_destruction && count_ranks(w.catalog, reach.ranks[VERB_REMOVE]))) {
    write_shared_call(body, &w, "settle");
  }
  write_shared_call(body, &w, "close");
}

static void add_stamp_trigger(Rules *rules, const Writer *w, const Table *table) {
  const char *reason = table->reason ? sql_column(w->task, "new", table->reason) : "NULL";
  Text body = text_new(w->task);
  write_operation(&body, w, table,
                  (Opening){VERB_STAMP, MODE_STAMP, "new", "soft", time_of_stamp(w, table), reason,
                            sql_column(w->task, "old", table->stamp.column), "NULL"});
  if (table->keeps_reason) {
    text_add(&body, "  UPDATE %s SET reason = %s WHERE %s;\n", ledger_name(w, table),
             sql_column(w->task, "old", table->reason),
             holder_naming(w, in_base(table), IDENTITY, "new", NULL));
  }
  add_trigger(rules, w, "stamped", table, stamp_event(w, table), is_users_stamp(w, table), &body);
}

static void add_clearing_trigger(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  const char *deletion = row_deletion(w, in_base(table), "new");
  text_add(&body, "  %s;\n", ledger_follow(w, table, NULL));
  write_reason_return(&body, w, table, "new");
  write_operation(
      &body, w, table,
      (Opening){VERB_RESTORE, MODE_RESTORE, "new", "soft", NOW, "NULL", deletion, deletion});
  add_trigger(rules, w, "cleared", table, stamp_event(w, table), is_users_clearing(w, table),
              &body);
}

/* Whether an AFTER DELETE trigger may not be told which row has gone. */
static bool may_lose_locator(const Table *table) {
  for (int i = 0; i < table->children.count && !table->shape.rowid; i++) {
    if (may_convert_parent_key(table->children.items[i])) return true;
  }
  return false;
}

/* SQLite silently skips a trigger that is already running. So the BEFORE trigger leaves a token, in
 * the work table under operation 0, and a row that is deleted without one is refused. */
static void add_delete_triggers(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  bool moves = table->strategy == STRATEGY_TRASH;
  const char *when = format(task, "NOT %s", is_planned(w, table, "old", IS_REMOVED));
  Text body = text_new(task);
  write_operation(&body, w, table,
                  (Opening){VERB_REMOVE, moves ? MODE_MOVE : MODE_DESTROY, "old",
                            strategy_names[table->strategy], NOW, "NULL", "NULL", "NULL"});
  text_add(&body,
           "  INSERT INTO _tombstone_work(op, t, %s, mode, via) VALUES (0, %d, %s, 0, 0)"
           " ON CONFLICT DO NOTHING;\n",
           key_slots(w, name_width(base, LOCATOR), NULL), table->id,
           name_list(w, base, LOCATOR, "old"));
  add_trigger(rules, w, "deleting", table, table_event(w, "BEFORE DELETE", base), when, &body);

  const char *own = holder_naming(w, base, LOCATOR, "old", NULL);
  if (may_lose_locator(table)) {
    own = format(task, "NOT EXISTS (SELECT 1 FROM %s c WHERE %s)", place_name(w, base),
                 row_named_by(w, base, LOCATOR, "c", "_tombstone_work"));
    when = format(task, "NOT %s", is_any_turn(w));
  }
  body = text_new(task);
  text_add(
      &body,
      "  DELETE FROM _tombstone_work WHERE op = 0 AND t = %d AND %s;\n  SELECT %s WHERE changes() = 0;\n",
      table->id, own, nested_delete_refusal(task, table));
  /* By now the user's triggers may have trashed more of its children. */
  Writer of_row = row_writer(w, "old");
  if (moves) write_parent_trashed(&body, &of_row, table, trashed_by(&of_row, base));
  add_trigger(rules, w, "deleted", table, table_event(w, "AFTER DELETE", base), when, &body);
}

void add_cascade_triggers(Rules *rules, const Writer *w, const Table *table, Verb verb) {
  if (verb == VERB_STAMP) add_stamp_trigger(rules, w, table);
  if (verb == VERB_REMOVE) add_delete_triggers(rules, w, table);
  if (verb == VERB_RESTORE) add_clearing_trigger(rules, w, table);
}
