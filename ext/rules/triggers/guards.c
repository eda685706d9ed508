#include "ext/rules/triggers/guards.h"

#include "ext/catalog/setup_copy.h"
#include "ext/rules/key_changes.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/steps/remove_steps.h"
#include "ext/rules/triggers/replace_guard.h"
#include "ext/rules/unique.h"
#include "ext/rules/unlink.h"

const char *delete_refusal(Task *task, const Catalog *catalog, const Table *table) {
  const char *name = quoted_part(task, table->name);
  const char *live = is_name_taken(task, catalog, table->name, KIND_LIVE)
                         ? ""
                         : format(task, "delete from %s_live, ", name);
  return format(
      task,
      "DELETE would destroy rows of %s; %scall tombstone_delete, or without the extension set %s",
      name, live, has_stamp(table) ? quoted_part(task, table->stamp.column->name) : "its stamp");
}

bool refuses_drop(const Table *table) {
  return table->marked && (table->strategy == STRATEGY_SOFT || table->guard_drop);
}

static void add_drop_mark(Rules *rules, const Writer *w, Place place) {
  Text body = text_new(w->task);
  text_add(&body, "  SELECT 0;\n");
  add_trigger(rules, w, place.trash ? NO_DROP_TRASH : NO_DROP, place.table,
              table_event(w, "AFTER UPDATE OF _tombstone_nothing", place), NULL, &body);
}

static void add_delete_guard(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  const char *due = NULL;
  if (has_flag(w, FLAG_STORED_STEPS) && table->strategy != STRATEGY_SOFT) due = "via >= 0";
  if (removes_one_by_one(table)) due = "aux = -1";
  Text body = text_new(task);
  if (table->strategy == STRATEGY_SOFT) {
    text_add(&body, "  SELECT RAISE(ABORT, 'tombstone: %q');\n",
             delete_refusal(task, w->catalog, table));
  } else {
    text_add(&body, "  SELECT 0;\n");
  }
  add_trigger(rules, w, table->strategy == STRATEGY_SOFT ? NO_DELETE : "wait", table,
              table_event(w, "BEFORE DELETE", in_base(table)),
              is_users_delete(w, table, IS_REMOVED, due), &body);
}

/* To follow FROM: a row if the parent of `new` is deleted. */
static const char *deleted_parent(const Writer *w, const Relation *relation) {
  const Table *parent = relation->parent;
  const char *in_table = parents_of_new(w, relation, in_base(parent));
  const char *in_place = format(w->task, "%s AND %s", in_table, row_is_deleted(w, parent, NULL));
  if (!parent->trash) return in_place;
  const char *trashed = format(w->task, "%s AND NOT EXISTS (SELECT 1 FROM %s)",
                               parents_of_new(w, relation, in_trash(parent)), in_table);
  if (!has_stamp(parent)) return trashed;
  return format(w->task,
                "(SELECT 1) WHERE (EXISTS (SELECT 1 FROM %s)\n      OR EXISTS (SELECT 1 FROM %s))",
                in_place, trashed);
}

static bool is_guarded(const Relation *relation) {
  return relation->child->marked && relation->child->guard_parents &&
         (has_stamp(relation->parent) || relation->parent->trash);
}

/* Whether our steps write to the relation's columns, as they unlink a child or link it again. */
static bool may_be_unlinked(const Relation *relation) {
  Relations parents = relation->child->parents;
  for (int i = 0; i < parents.count; i++) {
    const Relation *other = parents.items[i];
    for (int j = 0; j < relation->link_count && other->action == ACTION_SET_NULL; j++) {
      if (is_link_column(other, relation->links[j].child)) return true;
    }
  }
  return false;
}

/* `when` is "", or narrows the guard with " AND ...". */
static void write_parent_guard(Text *body, const Writer *w, const Relation *relation,
                               const char *when) {
  if (!is_guarded(relation)) return;
  text_add(body,
           "  SELECT RAISE(ABORT, 'tombstone: a row of %q cannot refer to a deleted row of %q%s')\n"
           "    FROM %s%s;\n",
           relation->child->name, relation->parent->name,
           relation->key && !has_stamp(relation->parent) ? " (FOREIGN KEY constraint failed)"
                                                         : "; restore it first",
           deleted_parent(w, relation), when);
}

static void write_update_guard(Text *body, const Writer *w, const Relation *relation) {
  Text when = text_new(w->task);
  text_add(&when, " AND %s", side_changed(w, relation, false));
  if (may_be_unlinked(relation)) text_add(&when, "\n    AND NOT %s", is_any_turn(w));
  if (has_stamp(relation->parent) && relation->key &&
      same_text(relation->key->on_update, "CASCADE")) {
    /* A parent whose key changes takes its children along: that is no new reference. */
    Writer of_old = row_writer(w, "old");
    text_add(&when, "\n    AND NOT (%s)", lacks_parent(&of_old, relation));
  }
  write_parent_guard(body, w, relation, text_of(&when));
}

/* A row that returns from the trash has been checked already. */
static void add_insert_trigger(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  const char *is_new = table->trash ? format(task, "NOT %s", may_be_table_turn(w, table)) : NULL;
  Text body = text_new(task);
  write_replace_refusal(&body, w, table, false);
  Text when = text_new(task);
  if (has_stamp(table)) text_add(&when, " AND %s", row_is_live(w, table, "new"));
  bool always = body.length > 0;
  if (always && is_new) text_add(&when, "\n    AND %s", is_new);
  write_new_index_check(&body, w, table);
  for (int i = 0; i < table->parents.count; i++) {
    write_parent_guard(&body, w, table->parents.items[i], text_of(&when));
  }
  add_trigger(rules, w, "inserted", table, table_event(w, "AFTER INSERT", in_base(table)),
              always ? NULL : is_new, &body);
}

const char *ledger_follow(const Writer *w, const Table *table, const char *when) {
  Place base = in_base(table);
  return format(w->task, "UPDATE %s SET (%s) = (%s) WHERE %s%s%s", ledger_name(w, table),
                key_slots(w, name_width(base, IDENTITY), NULL), name_list(w, base, IDENTITY, "new"),
                when ? when : "", when ? " AND " : "",
                holder_naming(w, base, IDENTITY, "old", NULL));
}

static void mark_column(const Table *table, bool *columns, const Column *column) {
  columns[column - table->shape.columns] = true;
}

/* Writes what an update must do for the table's relations, and marks the columns that matter. */
static void write_relation_upkeep(Text *body, const Writer *w, Place place, bool *columns) {
  const Table *table = place.table;
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    size_t before = body->length;
    write_key_change(body, w, relation, place);
    for (int j = 0; j < relation->link_count && body->length > before; j++) {
      mark_column(table, columns, relation->links[j].parent);
    }
  }
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    size_t before = body->length;
    if (!place.trash) write_update_guard(body, w, relation);
    if (keeps_links(relation)) write_child_updated(body, w, relation, place);
    if (body->length == before) continue;
    for (int j = 0; j < relation->link_count; j++) {
      mark_column(table, columns, relation->links[j].child);
    }
    for (int j = 0; j < relation->match_count; j++) {
      mark_column(table, columns, relation->matches[j].column);
    }
    for (int j = 0; j < table->shape.column_count && keeps_links(relation) && !place.trash; j++) {
      columns[j] |= is_keyless(table) || table->shape.columns[j].key_position;
    }
  }
}

static void add_update_trigger(Rules *rules, const Writer *w, Place place) {
  Task *task = w->task;
  const Table *table = place.table;
  bool *columns = task_alloc(task, (size_t)table->shape.column_count, sizeof(bool));
  if (!columns) return;
  Text body = text_new(task);
  if (table->marked && !place.trash) {
    mark_unique_columns(task, table, columns);
    write_replace_refusal(&body, w, table, true);
  }
  if (has_stamp(table) && !place.trash) {
    text_add(&body, "  %s;\n", ledger_follow(w, table, row_is_deleted(w, table, "new")));
  }
  write_relation_upkeep(&body, w, place, columns);
  if (!body.length) return;
  const char *filter = place_filter(w, place, "old");
  add_trigger(rules, w, place.trash ? "edited" : "updated", table,
              table_event(w, format(task, "AFTER %s", update_event(w, table, columns)), place),
              *filter ? filter + strlen(" AND ") : NULL, &body);
}

/* Rows of an unmarked table can go without a step of ours. */
static void add_forgetting(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (!relation->child->trash) continue;
    text_add(&body, "  UPDATE %s SET %s\n    WHERE %s;\n", place_name(w, in_trash(relation->child)),
             orphan_assignment(w, relation), trashed_child_of(w, relation, in_base(table), "old"));
  }
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i]))
      write_child_deleted(&body, w, table->parents.items[i]);
  }
  add_trigger(rules, w, "forget", table, table_event(w, "AFTER DELETE", in_base(table)), NULL,
              &body);
}

void add_guards(Rules *rules, const Writer *w, const Table *table) {
  if (table->bypassed) return;
  if (refuses_drop(table) && table->strategy != STRATEGY_SOFT)
    add_drop_mark(rules, w, in_base(table));
  if (table->trash_shared) add_drop_mark(rules, w, in_trash(table));
  if (table->marked) {
    if (has_stamp(table) || !w->by_row[table->position]) add_delete_guard(rules, w, table);
    add_insert_trigger(rules, w, table);
  } else {
    add_forgetting(rules, w, table);
  }
  add_update_trigger(rules, w, in_base(table));
  if (table->trash && trash_follows_by_trigger(w->catalog, table))
    add_update_trigger(rules, w, in_trash(table));
}

void add_name_trigger(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  if (table->bypassed) return;
  /* Normally it never fires. While suspended it must not hinder DROP COLUMN, and UPDATE OF is the
   * one place that may name a column that is gone. */
  bool suspended = w->catalog->suspended;
  Names names = table_tracked_names(task, table);
  Text list = text_new(task);
  for (int i = 0; i < names.count; i++) {
    text_add(&list, ", %s\"%w\"", suspended ? "" : "old.", names.items[i]);
  }
  Text body = text_new(task);
  text_add(&body, "  SELECT %s%s;\n", copy_of_table(task, w->catalog, table),
           suspended ? "" : text_of(&list));
  const char *event =
      format(task, "AFTER UPDATE OF _tombstone_nothing%s", suspended ? text_of(&list) : "");
  add_trigger(rules, w, "names", table, table_event(w, event, in_base(table)),
              suspended ? "0" : NULL, &body);
}

void add_anchor(Rules *rules, const Writer *w, const Table *owner) {
  Text body = text_new(w->task);
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *table = w->catalog->tables.items[i];
    if (table->marked && table->cluster == owner->cluster)
      text_add(&body, "  SELECT 0 FROM %s;\n", place_name(w, in_base(table)));
  }
  add_trigger(rules, w, "anchor", owner, "AFTER UPDATE OF _tombstone_nothing ON _tombstone_tables",
              NULL, &body);
}
