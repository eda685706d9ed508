#include "ext/rules/steps/shortcut_steps.h"

#include "ext/rules/checks.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/steps/restore_steps.h"

#define IN_SPAN "BETWEEN ?4 AND ?5"

static Place place_of(const Table *table) {
  return (Place){table, !has_stamp(table)};
}

/* Whether a parent that leaves the trash may have to carry children back, or would have SQLite scan
 * for them. */
static bool needs_steps(const Relation *relation) {
  const Table *child = relation->child;
  return (child->trash && has_stamp(child)) ||
         (child == relation->parent && defeats_native_index(relation));
}

bool has_shortcut(const Writer *w, Place place) {
  const Table *table = place.table;
  if (place.trash != place_of(table).trash || is_keyless(table) ||
      w->catalog->groups[table->rank].count > 1)
    return false;
  for (int i = 0; i < table->children.count && place.trash; i++) {
    if (needs_steps(table->children.items[i])) return false;
  }
  return true;
}

static const char *records_as(const Writer *w, Place place, const char *row) {
  return format(w->task, "%s AS %s WHERE %s.%s " IN_SPAN "%s",
                place.trash ? place_name(w, place) : ledger_name(w, place.table), row, row,
                place.trash ? "_deletion" : "deletion", place_filter(w, place, row));
}

const char *records_to_undo(const Writer *w, Place place) {
  return records_as(w, place, "r");
}

/* To follow FROM: the rows c themselves. */
static const char *rows_to_undo(const Writer *w, Place place) {
  if (place.trash) return records_as(w, place, "c");
  return format(w->task, "%s r CROSS JOIN %s c ON %s WHERE r.deletion " IN_SPAN,
                ledger_name(w, place.table), place_name(w, place),
                row_named_by(w, place, IDENTITY, "c", "r"));
}

/* Whether c has its own parent in the parent's table, and live if that matters. A parent that has
 * just returned still has its copy in the trash. */
static const char *has_own_parent(const Writer *w, const Relation *relation, Place child) {
  Place parent = in_base(relation->parent);
  bool must_be_live = takes_children(relation) || relation->action == ACTION_RESTRICT;
  Text terms = text_new(w->task);
  text_add(&terms, "EXISTS (SELECT 1 FROM %s p WHERE %s AND %s)", place_name(w, parent),
           parent_by_key(w, relation, parent, "p", "c"),
           must_be_live ? row_is_live(w, parent.table, "p") : "1");
  if (child.trash) text_add(&terms, " AND c.%s <> %d", link_column(w, relation), LINK_GONE);
  if (child.trash && parent.table->trash) {
    parent.trash = true;
    text_add(&terms,
             " AND NOT EXISTS (SELECT 1 FROM %s p WHERE %s AND (p._deletion " IN_SPAN ") IS NOT 1)",
             place_name(w, parent), parent_of(w, relation, parent, child, "c"));
  }
  return text_of(&terms);
}

static void add_check(Text *body, const Writer *w, const char *rows) {
  write_checks(body, w, (Checks){&(Check){.rows = rows, .message = "no shortcut"}, 1});
}

/* Only the steps link a child again. `column` names the table's side in the record of links. */
static void add_link_checks(Text *body, const Writer *w, const Table *table, Relations relations,
                            const char *column) {
  for (int i = 0; i < relations.count; i++) {
    if (!keeps_links(relations.items[i])) continue;
    add_check(body, w,
              format(w->task, "%s WHERE %s IN (SELECT r._ts_entry FROM %s)",
                     links_name(w, relations.items[i]), column,
                     records_to_undo(w, in_trash(table))));
  }
}

/* OR ABORT, so that a conflict clause of the table's cannot settle a clash. */
void write_shortcut_return(Text *body, const Writer *w, Tables group) {
  Task *task = w->task;
  const Table *table = group.items[0];
  Place place = place_of(table);
  const char *name = place_name(w, in_base(table));
  const char *rows = rows_to_undo(w, place);
  write_rights_checks(body, w, table);
  begin_turn(body, w, table, !place.trash);
  if (place.trash) {
    add_link_checks(body, w, table, table->parents, "entry");
    add_link_checks(body, w, table, table->children, "parent");
    text_add(body, "  INSERT OR ABORT INTO %s FROM %s;\n", returning_columns(w, table), rows);
  } else {
    text_add(body, "  UPDATE OR ABORT %s SET %s WHERE (%s) IN (SELECT %s FROM %s AND %s);\n", name,
             unstamping(w, table), locator_terms(w, place), name_list(w, place, LOCATOR, "c"), rows,
             row_is_deleted(w, table, "c"));
  }
  add_check(body, w, "(SELECT 1) WHERE changes() <> ?6");
  end_turn(body, w);
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    add_check(body, w,
              format(task, "%s AND %s AND NOT (%s)", rows,
                     refers_to_parent(w, relation, place, "c"),
                     has_own_parent(w, relation, place)));
  }
}

/* The children's copies have gone by now, so this finds only those that stay. */
static void add_staying_children(Text *body, const Writer *w, const Relation *relation) {
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  text_add(body,
           "  UPDATE %s SET %s = %d WHERE _ts_entry IN (SELECT c._ts_entry FROM %s p%s\n"
           "    WHERE p._deletion " IN_SPAN "%s AND (c._deletion " IN_SPAN ") IS NOT 1);\n",
           place_name(w, child), link_column(w, relation), LINK_TO_TABLE, place_name(w, parent),
           join_child(w, relation, parent, child), place_filter(w, parent, "p"));
}

void write_shortcut_cleanup(Text *body, const Writer *w, Tables group) {
  const Table *table = group.items[0];
  Place place = place_of(table);
  for (int i = 0; i < table->children.count && place.trash; i++) {
    if (table->children.items[i]->child->trash)
      add_staying_children(body, w, table->children.items[i]);
  }
  text_add(body, "  DELETE FROM %s;\n", records_to_undo(w, place));
}
