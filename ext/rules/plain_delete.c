#include "ext/rules/plain_delete.h"

#include "ext/rules/checks.h"
#include "ext/rules/displaced.h"
#include "ext/rules/keyless.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/pending.h"
#include "ext/rules/trash_row.h"

static bool cascades_by_row(const Writer *w, const Relation *relation) {
  return relation->action == ACTION_CASCADE && relation->child->marked &&
         w->by_row[relation->parent->position];
}

static bool any_cascades_by_row(const Writer *w, Relations relations) {
  for (int i = 0; i < relations.count; i++) {
    if (cascades_by_row(w, relations.items[i])) return true;
  }
  return false;
}

bool has_listing_step(const Writer *w, const Table *table) {
  return any_cascades_by_row(w, table->parents) && any_cascades_by_row(w, table->children);
}

static const char *listing_name(const Writer *w, const Table *table) {
  return format(w->task, "_tombstone_list_%d", table->id);
}

/* Lists the children of the table's pending rows from the id `first` on, and theirs in turn. */
static void write_listing(Text *body, const Writer *w, const Table *table, const char *first) {
  Place parent = in_base(table);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (!cascades_by_row(w, relation)) continue;
    Place child = in_base(relation->child);
    Pending row = pending_row(w, child, "c", "w.op");
    pending_check_schema(&row, w, child.table);
    text_add(body,
             "  INSERT INTO _tombstone_pending(%s, cascaded)\n    SELECT %s, 1\n"
             "    FROM _tombstone_pending w CROSS JOIN %s p ON %s%s\n"
             "    WHERE w.id >= %s AND +w.name = %Q;\n",
             text_of(&row.names), text_of(&row.values), place_name(w, parent),
             row_named_by(w, parent, LOCATOR, "p", "w"), join_child(w, relation, parent, child),
             first, table->name);
    if (has_listing_step(w, child.table)) {
      text_add(body, "  INSERT INTO %s VALUES (iif(changes(), %s, NULL));\n",
               listing_name(w, child.table), first);
    }
  }
}

void add_listing_step(Rules *rules, const Writer *w, const Table *table) {
  const char *name = listing_name(w, table);
  add_procedure(rules, w, name, "first_id", table);
  Text body = text_new(w->task);
  write_listing(&body, w, table, "new.first_id");
  add_trigger(rules, w, "list", table, format(w->task, "INSTEAD OF INSERT ON %s", name),
              "new.first_id", &body);
}

/* Whether the user's triggers can fire between the planning of the table's rows and its turn. */
static bool waits_for_others(const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (takes_children(table->parents.items[i])) return true;
  }
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->action <= ACTION_SET_NULL) return true;
  }
  return w->catalog->groups[table->rank].count > 1;
}

static void write_opening(Text *body, const Writer *w, const Table *table) {
  Place base = in_base(table);
  Pending row = pending_row(w, base, "old", NEXT_LOG_ID);
  pending_check_schema(&row, w, table);
  write_pending(body, &row);
  if (has_listing_step(w, table)) {
    text_add(
        body,
        "  INSERT INTO %s VALUES ((SELECT id FROM _tombstone_pending WHERE id = %s AND NOT cascaded));\n",
        listing_name(w, table), own_pending(w, base));
  } else {
    write_listing(body, w, table, own_pending(w, base));
  }
}

/* The copy is made before the row goes, since a user's AFTER trigger can stop ours. */
static void add_before_trigger(Rules *rules, const Writer *w, const Table *table) {
  Place base = in_base(table);
  bool alone = !any_cascades_by_row(w, table->parents) && !any_cascades_by_row(w, table->children);
  Text body = text_new(w->task);
  const char *align = align_call(w, table);
  if (align) text_add(&body, "  %s;\n", align);
  write_opening(&body, w, table);
  write_trash_copy(&body, w, base, alone ? just_pending(w, table) : own_pending(w, base));
  Checks checks = {0};
  add_delete_checks(&checks, w, table, VERB_REMOVE);
  write_checks(&body, w, checks);
  for (int i = 0; i < table->children.count; i++) {
    if (keeps_links(table->children.items[i])) write_row_links(&body, w, table->children.items[i]);
  }
  if (trashes_displaced_rows(table)) write_forgetting_row(&body, w, table);
  add_trigger(rules, w, "deleting", table, table_event(w, "BEFORE DELETE", base),
              waits_for_others(w, table)
                  ? is_users_delete(w, table, NULL, NULL)
                  : format(w->task, "NOT %s", is_planned(w, table, "old", NULL)),
              &body);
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
          format(w->task, "%s WHERE %s", place_name(w, child), children_of_old(w, relation));
      text_add(
          body,
          "  DELETE FROM %s;\n"
          "  SELECT RAISE(ABORT, 'tombstone: a trigger or a conflict clause kept some rows from changing, so none did%s')\n"
          "    FROM %s;\n",
          children, relation->key ? " (FOREIGN KEY constraint failed)" : "", children);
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
  bool has_children = any_cascades_by_row(w, table->children);
  bool in_cascade = has_children || any_cascades_by_row(w, table->parents);
  const char *missed = format(task, "  SELECT %s WHERE changes() = 0;\n", refusal);
  Text body = text_new(task);
  if (in_cascade)
    text_add(&body, "  UPDATE _tombstone_pending SET gone = 1 WHERE %s;\n%s", own, missed);
  /* By now the user's triggers may have trashed more of its children. */
  write_parent_trashed(&body, w, table, op);
  if (write_relation_actions(&body, w, table)) {
    text_add(
        &body,
        "  SELECT %s FROM _tombstone_log\n"
        "    WHERE id = (SELECT op FROM _tombstone_pending ORDER BY id DESC LIMIT 1) AND table_name = %Q AND id > %s;\n",
        refusal, table->name, op);
  }
  if (has_children) {
    text_add(
        &body,
        "  DELETE FROM _tombstone_pending WHERE gone AND id >= (SELECT id FROM _tombstone_pending\n"
        "    WHERE %s AND NOT cascaded);\n",
        own);
  } else if (in_cascade) {
    text_add(&body, "  DELETE FROM _tombstone_pending WHERE %s AND gone AND NOT cascaded;\n",
             is_pending_row(w, base));
  } else {
    text_add(&body, "  DELETE FROM _tombstone_pending WHERE %s;\n%s", own, missed);
  }
  add_trigger(rules, w, "deleted", table, table_event(w, "AFTER DELETE", base),
              format(task, "NOT %s", is_planned(w, table, "old", NULL)), &body);
}

void add_row_delete_triggers(Rules *rules, const Writer *stored, const Table *table) {
  Writer w = row_writer(stored, "old");
  add_before_trigger(rules, &w, table);
  add_after_trigger(rules, &w, table);
}
