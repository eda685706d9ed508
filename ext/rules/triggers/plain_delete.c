#include "ext/rules/triggers/plain_delete.h"

#include "ext/rules/checks.h"
#include "ext/rules/keyless.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/triggers/displaced.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/triggers/row_cascade.h"
#include "ext/rules/triggers/trash_row.h"

/* The copy is made before the row goes, since a user's AFTER trigger can stop ours. */
static void add_before_trigger(Rules *rules, const Writer *w, const Table *table) {
  Place base = in_base(table);
  Text body = text_new(w->task);
  write_precedence(&body, table->effects.setters_before_delete);
  const char *align = align_call(w, table);
  if (align) text_add(&body, "  %s;\n", align);
  Pending row = pending_row(w, base, "old", NEXT_LOG_ID);
  pending_check_schema(&row, w, table);
  write_pending(&body, &row);
  write_listing(&body, w, table);
  write_trash_copy(&body, w, base,
                   is_in_row_cascade(w, table) ? own_pending(w, base, true)
                                               : just_pending(w, table));
  Checks checks = {0};
  add_delete_checks(&checks, w, table, VERB_REMOVE);
  write_checks(&body, w, checks);
  for (int i = 0; i < table->children.count; i++) {
    if (keeps_links(table->children.items[i])) write_row_links(&body, w, table->children.items[i]);
  }
  if (trashes_displaced_rows(table)) write_forgetting_row(&body, w, table);
  add_trigger(rules, w, "deleting", table, table_event(w, "BEFORE DELETE", base),
              is_users_delete(w, table, NULL, NULL), &body);
}

/* What SQLite has just done itself, if it enforces the foreign key. Returns whether there is any.
 */
static bool write_relation_actions(Text *body, const Writer *w, const Table *table) {
  size_t before = body->length;
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    Place child = in_base(relation->child);
    if (relation->action == ACTION_SET_NULL) write_row_unlinking(body, w, relation);
    if (cascades_by_row(w, relation)) {
      const char *children =
          format(w->task, "%s WHERE %s", place_name(w, child), children_of(w, relation, "old"));
      text_add(body, "  DELETE FROM %s;\n", children);
      write_left_check(body, children, relation->key != NULL);
    }
  }
  bool acts = body->length > before;
  Checks checks = {0};
  add_late_restrict_checks(&checks, w, table);
  write_checks(body, w, checks);
  return acts;
}

/* SQLite silently skips a trigger that is already running. So a row that has gone without a copy is
 * refused, and so is a row that has gone meanwhile without this trigger's work. */
static void add_after_trigger(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  const char *op = trashed_by(w, base);
  const char *own = format(task, "%s AND op = %s", is_pending_row(w, base), op);
  const char *refusal = nested_delete_refusal(task, table);
  bool in_cascade = is_in_row_cascade(w, table);
  const char *missed = format(task, "  SELECT %s WHERE changes() = 0;\n", refusal);
  Text body = text_new(task);
  if (in_cascade)
    text_add(&body, "  UPDATE _tombstone_pending SET done = 1 WHERE %s;\n%s", own, missed);
  /* By now the user's triggers may have trashed more of its children. */
  write_parent_trashed(&body, w, table, op);
  if (write_relation_actions(&body, w, table)) {
    text_add(
        &body,
        "  SELECT %s FROM _tombstone_log\n"
        "    WHERE id = (SELECT op FROM _tombstone_pending ORDER BY id DESC LIMIT 1) AND table_name = %Q AND id > %s;\n",
        refusal, table->name, op);
  }
  write_row_closing(&body, w, table,
                    in_cascade && !has_row_children(w, table) ? is_pending_row(w, base) : own);
  if (!in_cascade) text_add(&body, "%s", missed);
  add_trigger(rules, w, "deleted", table, table_event(w, "AFTER DELETE", base),
              format(task, "NOT %s", is_planned(w, table, "old", NULL)), &body);
}

void add_row_delete_triggers(Rules *rules, const Writer *stored, const Table *table) {
  Writer w = row_writer(stored, "old");
  add_before_trigger(rules, &w, table);
  add_after_trigger(rules, &w, table);
}
