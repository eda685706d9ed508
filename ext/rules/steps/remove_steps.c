#include "ext/rules/steps/remove_steps.h"

#include "ext/rules/checks.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/steps/closure.h"
#include "ext/rules/triggers/displaced.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/unlink.h"

bool removes_one_by_one(const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (relation->parent != table) continue;
    if (relation->native == ACTION_CASCADE || relation->native == ACTION_RESTRICT) return true;
  }
  return false;
}

static void add_edge(Edges *edges, const Writer *w, const Relation *relation, Place parent,
                     Place child) {
  /* Only a marked child that is still in its table can follow a parent to the trash. */
  bool hard = relation->action == ACTION_HARD;
  bool follows = hard || (child.table->marked && !child.trash);
  if ((!follows || parent.trash) && !has_flag(w, FLAG_DESTROYS)) return;
  Edge edge = edge_down(w, relation, parent, child);
  edge.when =
      format(w->task, "w.%s%s", follows ? IS_REMOVED : IS_DESTROYED, and_not_skipped(w, relation));
  edge.mode = hard ? format(w->task, "%d", MODE_DESTROY) : "w.mode";
  edges_add(w->task, edges, edge);
}

/* Notes in `was` which rows are deleted already, and by whom. */
static void add_deletion_survey(Text *body, const Writer *w, Place place) {
  text_add(body,
           "  UPDATE _tombstone_work SET was = (SELECT %s FROM %s c\n      WHERE %s AND %s)\n"
           "    WHERE %s;\n",
           row_deletion(w, place, "c"), place_name(w, place),
           row_named_by(w, place, LOCATOR, "c", "_tombstone_work"),
           place.trash ? "1" : row_is_deleted(w, place.table, "c"),
           work_filter(w, place, NULL, IS_REMOVED " AND was IS NULL"));
}

void write_remove_plan(Text *body, const Writer *w, Tables group) {
  Edges edges = {0};
  bool numbered = false;
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    numbered |= removes_one_by_one(table);
    for (int j = 0; j < table->children.count; j++) {
      const Relation *relation = table->children.items[j];
      if (!takes_children(relation)) continue;
      add_edge(&edges, w, relation, in_base(table), in_base(relation->child));
      for (int trash = 0; trash < place_count(table) && relation->child->trash; trash++) {
        add_edge(&edges, w, relation, (Place){table, trash}, in_trash(relation->child));
      }
    }
  }
  add_statements(body, closure_statements(w, edges, numbered));
  for (int i = 0; i < group.count; i++) {
    for (int trash = 0; trash < place_count(group.items[i]); trash++) {
      Place place = {group.items[i], trash};
      if (place.trash && !has_flag(w, FLAG_DESTROYS)) continue;
      if (holds_deleted(place)) add_deletion_survey(body, w, place);
      add_key_survey(body, w, place);
    }
  }
}

typedef struct Copy {
  Text names, values;
  bool may_be_deleted;
} Copy;

static void copy_column(Copy *copy, const char *name, const char *value) {
  text_join(&copy->names, ", ", "%s", name);
  text_join(&copy->values, ", ", "%s", value);
}

/* A row that was deleted in place keeps that deletion; this one only carries it. */
static void copy_either(Copy *copy, const char *name, const char *if_live, const char *if_deleted) {
  if (copy->may_be_deleted) {
    copy_column(copy, name,
                format(copy->names.task, "iif(w.was IS NULL, %s, %s)", if_live, if_deleted));
  } else if (!same_text(if_live, "NULL")) {
    copy_column(copy, name, if_live);
  }
}

static void copy_values(Copy *copy, const Writer *w, const Table *table) {
  Task *task = w->task;
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    const char *name = sql_name(task, column->name);
    const char *value = sql_column(task, "c", column);
    if (column == table->stamp.column) {
      const char *stamp = format(task, "(%s)", stamp_of_time(task, &table->stamp, "g.at"));
      copy_either(copy, name, sql_with_affinity(task, stamp, column->affinity), value);
      copy_either(copy, "_ts_live", value,
                  format(task, "iif(l.k1 IS NULL, %s, l.live)", table->stamp.live_literal));
    } else if (column == table->reason) {
      copy_either(copy, name, format(task, "coalesce(g.reason, %s)", value), value);
      if (table->keeps_reason) copy_either(copy, "_ts_reason", value, "l.reason");
    } else {
      copy_column(copy, name, value);
    }
  }
}

static void add_copy(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  Copy copy = {{.task = task}, {.task = task}, has_stamp(table)};
  if (table->trash_shared) copy_column(&copy, "_table", format(task, "%Q", table->name));
  copy_column(&copy, "_ts_moved", "w.op");
  copy_either(&copy, "_deletion", "w.op", "l.deletion");
  copy_either(&copy, "_deleted_at", "g.at", "NULL");
  copy_either(&copy, "_ts_since", "w.op", "l.since");
  copy_either(&copy, "_ts_named", "w.via <= 0", "l.named");
  copy_either(&copy, "_ts_restamp", "NULL", "l.restamp");
  copy_either(&copy, "_ts_carrier", "NULL", "w.op");
  copy_column(&copy, "_ts_dangling", is_dangling(w, table));
  if (table->shape.rowid && !table->shape.integer_key) copy_column(&copy, "_ts_rowid", "w.k1");
  for (int i = 0; i < table->parents.count; i++) {
    copy_column(&copy, link_column(w, table->parents.items[i]),
                first_link(w, table->parents.items[i]));
  }
  copy_values(&copy, w, table);
  text_add(body, "  INSERT INTO %s(%s)\n    SELECT %s\n    FROM _tombstone_log g CROSS JOIN %s\n",
           place_name(w, in_trash(table)), text_of(&copy.names), text_of(&copy.values),
           work_with_rows(w, base, "c"));
  if (has_stamp(table)) {
    text_add(body, "    LEFT JOIN %s l ON %s\n", ledger_name(w, table),
             holder_naming(w, base, IDENTITY, "c", "l"));
  }
  text_add(body, "    WHERE g.id = %s AND %s;\n", w->op, work_filter(w, base, "w", IS_MOVED));
}

/* Tells the children in the trash what has become of their parent. */
static void add_trashed_children(Text *body, const Writer *w, const Relation *relation,
                                 Place parent, bool moved) {
  Task *task = w->task;
  Place child = in_trash(relation->child);
  const char *link = link_column(w, relation);
  text_add(body,
           "  UPDATE %s SET %s WHERE _ts_entry IN (SELECT c._ts_entry\n"
           "    FROM %s%s\n    WHERE %s%s);\n",
           place_name(w, child),
           moved ? format(task, "%s = %s", link, w->op) : orphan_assignment(w, relation),
           work_with_rows(w, parent, "p"), join_child(w, relation, parent, child),
           work_filter(w, parent, "w", moved ? IS_MOVED : IS_DESTROYED),
           moved ? format(task, " AND c.%s <> w.op", link) : "");
}

static void add_bookkeeping(Text *body, const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i])) write_child_leaving(body, w, table->parents.items[i]);
  }
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (relation->action == ACTION_SET_NULL) write_unlinking(body, w, relation);
    if (!relation->child->trash) continue;
    if (table->trash && has_flag(w, FLAG_MOVES))
      add_trashed_children(body, w, relation, in_base(table), true);
    for (int trash = 0; trash < place_count(table) && has_flag(w, FLAG_DESTROYS); trash++) {
      add_trashed_children(body, w, relation, (Place){table, trash}, false);
    }
  }
  write_forgetting_edits(body, w, table);
  if (trashes_displaced_rows(table)) write_forgetting_planned(body, w, table);
  if (!has_stamp(table)) return;
  /* The next new row may get the rowid that an ignored insert has just been noted for. */
  if (table->shape.rowid)
    text_add(body, "  DELETE FROM _tombstone_clashes WHERE t = %d AND newcomer < '';\n", table->id);
  text_add(body, "  DELETE FROM %s WHERE %s;\n", ledger_name(w, table),
           work_identities(w, in_base(table), IS_REMOVED " AND was IS NOT NULL"));
}

static const char *one_by_one_name(const Writer *w, const Table *table) {
  return format(w->task, "_tombstone_removeone_%d", table->id);
}

/* A row has its turn while its `aux` is -1. */
void add_one_by_one(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  int width = name_width(base, LOCATOR);
  const char *name = one_by_one_name(w, table);
  add_procedure(rules, w, name, format(task, "op, %s", key_slots(w, width, NULL)), table);
  Text body = text_new(task);
  text_add(&body,
           "  UPDATE _tombstone_work SET aux = -1 WHERE %s AND (%s) = (%s);\n"
           "  DELETE FROM %s WHERE %s;\n",
           work_filter(w, base, NULL, NULL), key_slots(w, width, NULL), key_slots(w, width, "new"),
           place_name(w, base), row_named_by(w, base, LOCATOR, NULL, "new"));
  add_trigger(rules, w, "removeone", table, format(task, "INSTEAD OF INSERT ON %s", name), NULL,
              &body);
}

/* SQLite's RESTRICT refuses a row that still has a child, so depth in that tree decides the order.
 */
static void add_depth_survey(Text *body, const Writer *w, const Relation *relation) {
  Place base = in_base(relation->parent);
  int width = name_width(base, LOCATOR);
  const char *slots = key_slots(w, width, NULL);
  const char *distinct = format(w->task, "(%s) <> (%s)", name_list(w, base, LOCATOR, "p"),
                                name_list(w, base, LOCATOR, "c"));
  const char *roots = format(
      w->task,
      "SELECT %s, 0 FROM %s\n    WHERE %s AND NOT EXISTS (SELECT 1 FROM %s p WHERE %s AND %s AND %s)",
      key_slots(w, width, "w"), work_with_rows(w, base, "c"), work_filter(w, base, "w", IS_REMOVED),
      place_name(w, base), parent_of(w, relation, base, base, "c"), distinct,
      in_work(w, base, "p", IS_REMOVED));
  const char *depths = format(
      w->task,
      "WITH RECURSIVE _tombstone_depths(%s, depth) AS (%s\n"
      "    UNION ALL SELECT %s, w.depth + 1 FROM _tombstone_depths w CROSS JOIN %s p ON %s%s\n"
      "    CROSS JOIN _tombstone_work x ON %s WHERE x.%s AND %s)\n"
      "    SELECT * FROM _tombstone_depths WHERE depth",
      slots, roots, key_slots(w, width, "x"), place_name(w, base),
      row_named_by(w, base, LOCATOR, "p", "w"), join_child(w, relation, base, base),
      work_row_of(w, base, "c", "x"), IS_REMOVED, distinct);
  add_work_update(body, w, base, "aux", depths, "aux = (excluded.aux << 32) + coalesce(aux, 0)");
}

/* NULL also if there are several, since no one tree then gives the order. */
static const Relation *restricting_itself(const Table *table) {
  const Relation *found = NULL;
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (relation->parent != table || relation->native != ACTION_RESTRICT) continue;
    if (found) return NULL;
    found = relation;
  }
  return found;
}

/* A user's trigger may have trashed a child between its parent's copy and its removal. */
static void add_late_children(Text *body, const Writer *w, const Relation *relation) {
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  const char *name = place_name(w, child);
  const char *link = link_column(w, relation);
  text_add(body,
           "  UPDATE %s SET %s = %s WHERE _deletion > %s AND %s = %d%s\n"
           "    AND EXISTS (SELECT 1 FROM %s q WHERE %s AND q._ts_moved = %s);\n",
           name, link, w->op, w->op, link, LINK_TO_TABLE, place_filter(w, child, NULL),
           place_name(w, parent), parent_by_key(w, relation, parent, "q", name), w->op);
}

static void add_removal(Text *body, const Writer *w, const Table *table, bool alone) {
  Task *task = w->task;
  Place base = in_base(table);
  bool whole = alone && !removes_one_by_one(table) && !w->stored;
  begin_turn(body, w, table, whole);
  const Relation *restricting = restricting_itself(table);
  if (restricting) add_depth_survey(body, w, restricting);
  if (removes_one_by_one(table)) {
    text_add(
        body,
        "  INSERT INTO %s SELECT op, %s FROM _tombstone_work\n    WHERE %s ORDER BY aux DESC, k1 DESC;\n",
        one_by_one_name(w, table), key_slots(w, name_width(base, LOCATOR), NULL),
        work_filter(w, base, NULL, but_own_row(w, IS_REMOVED)));
  } else {
    text_add(body, "  DELETE FROM %s WHERE %s;\n", place_name(w, base),
             work_choice(w, base, but_own_row(w, IS_REMOVED)));
  }
  /* A foreign key or a user's trigger may have removed some rows for us. */
  const char *gone = format(task,
                            "(SELECT count(*) FROM _tombstone_work w WHERE %s\n"
                            "    AND (w.via < 0 OR NOT EXISTS (SELECT 1 FROM %s c WHERE %s)))",
                            work_filter(w, base, "w", IS_REMOVED), place_name(w, base),
                            row_named_by(w, base, LOCATOR, "c", "w"));
  add_tally(body, w, whole ? format(task, "iif(?3, changes(), %s)", gone) : gone);
  end_turn(body, w);
  for (int i = 0; i < table->children.count && table->trash && has_flag(w, FLAG_MOVES); i++) {
    if (table->children.items[i]->child->trash)
      add_late_children(body, w, table->children.items[i]);
  }
}

void write_row_deletions(Text *body, const Writer *w, Tables group) {
  for (int i = 0; i < group.count; i++) {
    add_removal(body, w, group.items[i], group.count == 1);
  }
}

void write_remove_apply(Text *body, const Writer *w, Tables group) {
  Checks checks = {0};
  for (int i = 0; i < group.count; i++) {
    if (w->stored) write_removal_check(body, w, group.items[i]);
    add_delete_checks(&checks, w, group.items[i], VERB_REMOVE);
  }
  write_checks(body, w, checks);
  for (int i = 0; i < group.count; i++) {
    if (group.items[i]->trash && has_flag(w, FLAG_MOVES)) add_copy(body, w, group.items[i]);
  }
  for (int i = 0; i < group.count; i++) {
    add_bookkeeping(body, w, group.items[i]);
  }
  for (int i = 0; i < group.count && has_flag(w, FLAG_DESTROYS); i++) {
    Place trash = in_trash(group.items[i]);
    if (!trash.table->trash) continue;
    text_add(body, "  DELETE FROM %s WHERE %s;\n", place_name(w, trash),
             work_choice(w, trash, IS_DESTROYED));
    add_tally(body, w, "changes()");
  }
  if (is_foreign_key_cycle(group)) {
    add_call(body, w, group, STEP_DELETE_ROWS);
  } else {
    write_row_deletions(body, w, group);
  }
}
