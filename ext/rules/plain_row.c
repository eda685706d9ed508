#include "ext/rules/plain_row.h"

#include "ext/catalog/meta.h"
#include "ext/rules/displaced.h"
#include "ext/rules/keyless.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/restore_checks.h"
#include "ext/rules/restore_plan.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/trash_row.h"

const char *nested_delete_refusal(Task *task, const Table *table) {
  return format(task,
                "RAISE(ABORT, 'tombstone: a trigger deletes from %q during a DELETE on it; turn"
                " recursive_triggers on, or use tombstone_relate in its place')",
                table->name);
}

/* Whether the user's triggers can fire between the planning of the table's rows and its turn. */
static bool waits_for_others(const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (takes_children(table->parents.items[i])) return true;
  }
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->action == ACTION_SET_NULL) return true;
  }
  return w->catalog->groups[table->rank].count > 1;
}

/* The copy is made before the row goes, since a user's AFTER trigger can stop ours. SQLite silently
 * skips a trigger that is already running, so the AFTER trigger refuses a row that has no fresh
 * copy. */
static void add_delete_triggers(Rules *rules, const Writer *stored, const Table *table) {
  Task *task = stored->task;
  Writer w = row_writer(stored, "old");
  Place base = in_base(table);
  const char *when = format(task, "NOT %s", is_due(&w, table, "old", IS_REMOVED));
  Text body = text_new(task);
  if (waits_for_others(&w, table))
    text_add(&body, "  SELECT RAISE(IGNORE) WHERE %s;\n", is_planned(&w, table, "old", IS_REMOVED));
  write_removal_check(&body, &w, table);
  const char *align = align_call(&w, table);
  if (align) text_add(&body, "  %s;\n", align);
  write_trash_entry(&body, table);
  write_event(&body, &w, base, "deleting", w.op, "trash", "NULL");
  Checks checks = {0};
  add_delete_checks(&checks, &w, table, VERB_REMOVE);
  write_checks(&body, &w, checks);
  write_trash_copy(&body, &w, base);
  for (int i = 0; i < table->children.count; i++) {
    if (keeps_links(table->children.items[i]))
      write_row_unlinking(&body, &w, table->children.items[i], "last_insert_rowid()");
  }
  if (trashes_displaced_rows(table)) write_forgetting_row(&body, &w, table);
  add_trigger(rules, &w, "deleting", table, table_event(&w, "BEFORE DELETE", base), when, &body);

  /* By now the user's triggers may have trashed more of its children. */
  body = text_new(task);
  const char *id = trashed_by(&w, base);
  write_parent_trashed(&body, &w, table, id);
  /* `done` marks the copy as used, and serves write_removal_check. */
  text_add(&body,
           "  UPDATE _tombstone_log SET done = total_changes() + 1 WHERE id = %s AND done = 0;\n"
           "  SELECT %s WHERE changes() = 0;\n",
           id, nested_delete_refusal(task, table));
  write_event(&body, &w, base, "deleted", id, "trash", "NULL");
  add_trigger(rules, &w, "deleted", table, table_event(&w, "AFTER DELETE", base), when, &body);
}

const char *stamp_event(const Writer *w, const Table *table) {
  return table_event(w, format(w->task, "AFTER UPDATE OF \"%w\"", table->stamp.column->name),
                     in_base(table));
}

const char *is_users_stamp(const Writer *w, const Table *table) {
  return format(w->task, "%s AND %s AND NOT %s", row_is_live(w, table, "old"),
                row_is_deleted(w, table, "new"), is_planned(w, table, "new", "mode <= 3"));
}

const char *is_users_clearing(const Writer *w, const Table *table) {
  return format(w->task, "%s AND %s AND NOT %s", row_is_deleted(w, table, "old"),
                row_is_live(w, table, "new"), is_planned(w, table, "new", IS_RESTORED));
}

const char *time_of_stamp(const Writer *w, const Table *table) {
  if (table->stamp.format == FORMAT_FLAG) return NOW;
  return format(w->task, "(SELECT coalesce(%s, %s) FROM (SELECT %s AS v))",
                stamp_to_time(w->task, &table->stamp, "v"), NOW,
                sql_column(w->task, "new", table->stamp.column));
}

/* The records come before the events, so that a row can be undone even if RAISE(FAIL) vetoes one.
 */
static void add_stamp_trigger(Rules *rules, const Writer *stored, const Table *table) {
  Task *task = stored->task;
  Writer w = row_writer(stored, "new");
  if (!table->cascade) w.flags &= ~FLAG_CASCADE;
  Place base = in_base(table);
  const char *reason = table->reason ? sql_column(task, "new", table->reason) : "NULL";
  Text body = text_new(task);
  if (table->cascade) write_new_child_check(&body, &w, table);
  Checks checks = {0};
  add_delete_checks(&checks, &w, table, VERB_STAMP);
  write_checks(&body, &w, checks);
  text_add(
      &body,
      "  INSERT INTO _tombstone_log(op, table_name, strategy, cascading, row_count, held, reason, at)\n"
      "    VALUES ('delete', %Q, 'soft', %d, 1, 1, %s,\n      %s);\n"
      "  INSERT INTO %s(%s, deletion, since, named, dangling, live) VALUES (%s, %s, %s, 1,\n      %s, %s)\n"
      "    %s deletion = excluded.since, since = excluded.since;\n",
      table->name, table->cascade, reason, time_of_stamp(&w, table), ledger_name(&w, table),
      key_slots(&w, name_width(base, IDENTITY), NULL), name_list(&w, base, IDENTITY, "new"), w.op,
      w.op, is_dangling(&w, table),
      only_null_is_live(&table->stamp) ? "NULL" : sql_column(task, "old", table->stamp.column),
      on_ledger_conflict(&w, table));
  w.op = ledger_value(&w, table, "new", "since");
  if (table->reason) {
    text_add(
        &body,
        "  INSERT INTO _tombstone_meta SELECT %s\n    FROM (SELECT %s AS k) WHERE %s NOT NULL;\n",
        meta_key_row(w.task, format(w.task, "%d", table->id), "k", w.op), row_key(&w, base, "new"),
        reason);
  }
  write_event(&body, &w, base, "deleting", w.op, "soft", reason);
  write_event(&body, &w, base, "deleted", w.op, "soft", reason);
  add_trigger(rules, &w, "stamped", table, stamp_event(&w, table), is_users_stamp(&w, table),
              &body);
}

/* The ledger still has the row under its old key. */
static void write_parent_checks(Text *body, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  if (has_stamp(parent.table) &&
      (takes_children(relation) || relation->action == ACTION_RESTRICT)) {
    text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    FROM %s p WHERE %s AND %s",
             deleted_parent_message(task, relation), place_name(w, parent),
             parent_of(w, relation, parent, child, "new"), row_is_deleted(w, parent.table, "p"));
    if (takes_children(relation)) {
      text_add(body, "\n    AND %s",
               would_take(w, relation, ledger_value(w, child.table, "old", "since"),
                          row_deletion(w, parent, "p")));
    }
    text_add(body, ";\n");
  }
  text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    WHERE %s AND %s IS NOT 1;\n",
           gone_parent_message(task, relation, child), lacks_parent(w, relation),
           ledger_value(w, child.table, "old", "dangling"));
}

void write_reason_clearing(Text *body, const Writer *w, const Table *table) {
  if (!table->reason) return;
  Place base = in_base(table);
  text_add(body, "  UPDATE %s SET \"%w\" = %s WHERE (%s) = (%s) AND \"%w\" IS NOT %s;\n",
           place_name(w, base), table->reason->name, no_reason(table),
           name_list(w, base, LOCATOR, NULL), name_list(w, base, LOCATOR, "new"),
           table->reason->name, no_reason(table));
}

static void add_clearing_trigger(Rules *rules, const Writer *stored, const Table *table) {
  Writer w = row_writer(stored, "new");
  Place base = in_base(table);
  Text body = text_new(w.task);
  for (int i = 0; i < table->parents.count; i++) {
    write_parent_checks(&body, &w, table->parents.items[i]);
  }
  text_add(
      &body,
      "  INSERT INTO _tombstone_log(op, table_name, strategy, row_count, at) VALUES ('restore', %Q, 'soft', 1, %s);\n"
      "  UPDATE _tombstone_log SET held = held - 1, undone_by = iif(held > 1, NULL, %s)\n    WHERE id = %s;\n"
      "  DELETE FROM %s WHERE %s;\n",
      table->name, NOW, w.op, ledger_value(&w, table, "old", "deletion"), ledger_name(&w, table),
      holder_naming(&w, base, IDENTITY, "old", NULL));
  write_event(&body, &w, base, "restoring", w.op, "soft", "NULL");
  write_event(&body, &w, base, "restored", w.op, "soft", "NULL");
  write_reason_clearing(&body, &w, table);
  add_trigger(rules, &w, "cleared", table, stamp_event(&w, table), is_users_clearing(&w, table),
              &body);
}

void add_row_triggers(Rules *rules, const Writer *w, const Table *table, Verb verb) {
  if (verb == VERB_STAMP) add_stamp_trigger(rules, w, table);
  if (verb == VERB_REMOVE) add_delete_triggers(rules, w, table);
  if (verb == VERB_RESTORE) add_clearing_trigger(rules, w, table);
}
