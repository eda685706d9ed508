#include "ext/rules/triggers/plain_stamp.h"

#include "ext/catalog/meta.h"
#include "ext/rules/joins.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/steps/restore_checks.h"
#include "ext/rules/steps/restore_plan.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/triggers/row_cascade.h"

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
  return stamp_in_common_units(w->task, &table->stamp,
                               sql_column(w->task, "new", table->stamp.column));
}

void add_log_time_rule(Rules *rules, const Writer *w) {
  bool needed = false;
  bool any_zone = false;
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *table = w->catalog->tables.items[i];
    needed |= has_stamp(table) && table->stamp.format != FORMAT_FLAG;
    /* Every plain stamp compiles this, so it reads other zones only where a table has one. */
    const char *zone = has_stamp(table) && table->stamp.suffix ? table->stamp.suffix : "";
    any_zone |= *zone && !same_text(zone, "Z");
  }
  if (!needed) return;
  Text body = text_new(w->task);
  text_add(&body, "  UPDATE _tombstone_log SET at = coalesce(%s, %s) WHERE id = new.id;\n",
           common_stamp_to_time(w->task, "at", any_zone), NOW);
  add_trigger(rules, w, "time", NULL, "AFTER INSERT ON _tombstone_log",
              "new.at IS NOT strftime(" ISO_PATTERN ", new.at) OR new.at < '1'", &body);
}

/* The ledger still has the row under its old key. */
static void write_parent_checks(Text *body, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  const char *restored = row_is_live(w, child.table, "new");
  if (has_stamp(parent.table) &&
      (takes_children(relation) || relation->action == ACTION_RESTRICT)) {
    text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    FROM %s p",
             deleted_parent_message(task, relation), place_name(w, parent));
    if (takes_children(relation))
      text_add(body, " LEFT JOIN %s l ON %s", ledger_name(w, parent.table),
               holder_naming(w, parent, IDENTITY, "p", "l"));
    text_add(body, " WHERE %s AND %s AND %s", restored,
             parent_of(w, relation, parent, child, "new"), row_is_deleted(w, parent.table, "p"));
    if (takes_children(relation)) {
      text_add(body, "\n    AND %s",
               would_take(w, relation, ledger_value(w, child.table, "old", "since"),
                          "ifnull(l.deletion, 0)"));
    }
    text_add(body, ";\n");
  }
  text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    WHERE %s AND %s AND %s IS NOT 1;\n",
           gone_parent_message(task, relation, child), restored, lacks_parent(w, relation),
           ledger_value(w, child.table, "old", "dangling"));
}

static void write_stamp_checks(Text *body, const Writer *w, const Table *table) {
  Checks checks = {0};
  add_delete_checks(&checks, w, table, VERB_STAMP);
  for (int i = 0; i < checks.count; i++) {
    checks.items[i].rows =
        format(w->task, "%s AND %s", checks.items[i].rows, row_is_deleted(w, table, "new"));
  }
  write_checks(body, w, checks);
}

static Pending pending_stamp(const Writer *w, const Table *table) {
  Task *task = w->task;
  const char *deleted = row_is_deleted(w, table, "new");
  Pending row = pending_row(w, in_base(table), "new", NEXT_LOG_ID);
  pending_add(&row, "strategy", "'soft'");
  const char *time = time_of_stamp(w, table);
  bool is_stamp_itself = only_null_is_live(&table->stamp) && table->stamp.format != FORMAT_FLAG;
  pending_add(&row, "stamp",
              is_stamp_itself ? time : format(task, "iif(%s, %s, NULL)", deleted, time));
  pending_add(&row, "deletion", ledger_value(w, table, "old", "deletion"));
  if (table->reason) {
    pending_add(&row, "reason",
                format(task, "iif(%s, %s, NULL)", deleted, sql_column(task, "new", table->reason)));
  }
  if (table->cascade) {
    pending_check_children(&row, w, table);
  } else {
    pending_add(&row, "cascading", "0");
  }
  return row;
}

/* It comes before the events, so that a row can be undone even if RAISE(FAIL) vetoes one. And
 * before any read of the ledger, after which SQLite would give it a temporary table for each row.
 */
static void write_ledger_entry(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  const char *live = only_null_is_live(&table->stamp) ? "" : ", live";
  bool may_join = is_in_row_cascade(w, table);
  const char *entry = "SELECT ifnull(max(id), 0) + 1 AS op FROM _tombstone_log";
  if (may_join) {
    entry = format(task,
                   "SELECT ifnull(max(op), " NEXT_LOG_ID
                   ") AS op, max(op) IS NULL AS named\n"
                   "      FROM _tombstone_pending WHERE %s AND cascaded AND NOT done",
                   is_fresh_pending_row(w, base));
  }
  const char *source = format(task, "FROM (%s) WHERE %s", entry, row_is_deleted(w, table, "new"));
  text_add(
      body,
      "  INSERT INTO %s(%s, deletion, since, named, dangling%s%s)\n    SELECT %s, op, op, %s, %s%s%s\n    %s\n"
      "    %s deletion = excluded.since, since = excluded.since;\n",
      ledger_name(w, table), key_slots(w, name_width(base, IDENTITY), NULL), live,
      reason_field(table, ", reason"), name_list(w, base, IDENTITY, "new"),
      may_join ? "named" : "1", is_dangling(w, table),
      *live ? format(task, ", %s", sql_column(task, "old", table->stamp.column)) : "",
      reason_value(w, table, "old"), source, on_ledger_conflict(w, table));
  if (!table->reason) return;
  text_add(
      body,
      "  INSERT INTO _tombstone_meta SELECT %s FROM (SELECT op, %s AS k\n    %s AND %s NOT NULL%s);\n",
      meta_key_row(task, format(task, "%d", table->id), "k", "op"), row_key(w, base, "new"), source,
      sql_column(task, "new", table->reason), may_join ? " AND named" : "");
}

/* Stamps or restores the children that are listed. Their own triggers do the rest. */
static void write_children(Text *body, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  const Table *child = relation->child;
  const char *name = place_name(w, in_base(child));
  const char *deleted = row_is_deleted(w, relation->parent, "new");
  Writer of_child = row_writer(w, name);
  const char *listed = format(task, "_tombstone_pending _p WHERE %s AND NOT _p.done",
                              is_listed_row(&of_child, in_base(child), "_p"));
  text_add(
      body,
      "  UPDATE %s SET \"%w\" = iif(%s, (SELECT %s FROM _tombstone_log\n      WHERE id = (SELECT max(op) FROM %s)), %s)",
      name, child->stamp.column->name, deleted, stamp_of_time(task, &child->stamp, "at"), listed,
      own_live_value(w, in_base(child), name));
  if (child->reason) {
    text_add(body, ",\n    \"%w\" = iif(%s, coalesce((SELECT reason FROM %s), \"%w\"), %s)",
             child->reason->name, deleted, listed, child->reason->name,
             own_reason(w, in_base(child), name));
  }
  const char *children =
      format(task, "%s AND EXISTS (SELECT 1 FROM %s)", children_of(w, relation, "new"), listed);
  text_add(body, "\n    WHERE %s;\n", children);
  write_left_check(body, format(task, "%s WHERE %s", name, children), false);
}

void write_reason_return(Text *body, const Writer *w, const Table *table, const char *row) {
  if (!table->reason) return;
  Place base = in_base(table);
  const char *reason = own_reason(w, base, row);
  text_add(body, "  UPDATE %s SET \"%w\" = %s WHERE (%s) = (%s) AND \"%w\" IS NOT %s AND %s;\n",
           place_name(w, base), table->reason->name, reason, name_list(w, base, LOCATOR, NULL),
           name_list(w, base, LOCATOR, "new"), table->reason->name, reason,
           row_is_live(w, table, "new"));
}

void add_row_stamp_trigger(Rules *rules, const Writer *stored, const Table *table) {
  Task *task = stored->task;
  Writer w = row_writer(stored, "new");
  if (!table->cascade) w.flags &= ~FLAG_CASCADE;
  Text body = text_new(task);
  write_precedence(&body, table->effects.setters_after_update);
  write_stamp_checks(&body, &w, table);
  write_ledger_entry(&body, &w, table);
  for (int i = 0; i < table->parents.count; i++) {
    write_parent_checks(&body, &w, table->parents.items[i]);
  }
  Pending row = pending_stamp(&w, table);
  write_pending(&body, &row);
  write_listing(&body, &w, table);
  for (int i = 0; i < table->children.count; i++) {
    if (cascades_by_row(&w, table->children.items[i]))
      write_children(&body, &w, table->children.items[i]);
  }
  Place base = in_base(table);
  const char *own =
      format(task, "id = %s", table->cascade ? just_pending(&w, table) : "last_insert_rowid()");
  if (is_in_row_cascade(&w, table)) {
    text_add(&body, "  UPDATE _tombstone_pending SET done = 1 WHERE id = %s;\n",
             own_pending(&w, base, table->cascade));
    own = (has_row_children(&w, table) ? is_fresh_pending_row : is_pending_row)(&w, base);
  }
  write_row_closing(&body, &w, table, own);
  write_reason_return(&body, &w, table, "old");
  text_add(&body, "  DELETE FROM %s WHERE %s AND %s;\n", ledger_name(&w, table),
           holder_naming(&w, base, IDENTITY, "old", NULL), row_is_live(&w, table, "new"));
  add_trigger(
      rules, &w, "stamped", table, stamp_event(&w, table),
      format(task, "(%s) <> (%s) AND NOT %s", row_is_live(&w, table, "old"),
             row_is_live(&w, table, "new"),
             is_planned(&w, table, "new",
                        format(task, "(%s) = (%s)", IS_RESTORED, row_is_live(&w, table, "new")))),
      &body);
}
