#include "ext/rules/links.h"

#include "ext/rules/checks.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/unique.h"
#include "ext/rules/unlink.h"

const char *links_name(const Writer *w, const Relation *relation) {
  return format(w->task, "%s_tombstone_links_%d", w->schema, relation->id);
}

const char *link_slots(const Writer *w, const Relation *relation, const char *holder) {
  Text slots = text_new(w->task);
  for (int i = 1; i <= relation->link_count; i++) {
    text_join(&slots, ", ", "%s%sv%d", holder ? holder : "", holder ? "." : "", i);
  }
  return text_of(&slots);
}

static const char *child_slots(const Writer *w, const Relation *relation) {
  return key_slots(w, name_width(in_base(relation->child), IDENTITY), NULL);
}

const char *link_values(const Writer *w, const Relation *relation, const char *row) {
  Text values = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&values, ", ", "%s", sql_column(w->task, row, relation->links[i].child));
  }
  return text_of(&values);
}

bool is_link_column(const Relation *relation, const Column *column) {
  for (int i = 0; i < relation->link_count; i++) {
    if (relation->links[i].child == column) return true;
  }
  return false;
}

const char *real_print(Task *task, const char *real) {
  return format(task, "printf('%%d:%%d', %s, (%s - (%s | 0)) * 4294967296)", real, real, real);
}

const char *value_print(Task *task, const Column *column, const char *row) {
  const char *value = sql_column(task, row, column);
  if (column->affinity == AFFINITY_TEXT) return format(task, "quote(%s)", value);
  return format(task, "iif(typeof(%s) = 'real', %s, quote(%s))", value, real_print(task, value),
                value);
}

const char *link_print(const Writer *w, const Relation *relation, const char *row) {
  const Table *child = relation->child;
  if (!is_keyless(child)) return "NULL";
  Names parts = {0};
  for (int i = 0; i < child->shape.column_count; i++) {
    const Column *column = &child->shape.columns[i];
    if (column->generated || is_link_column(relation, column)) continue;
    const char *part = value_print(w->task, column, row);
    names_add(w->task, &parts, part);
  }
  return parts.count ? sql_combine(w->task, parts, " || ',' || ") : "''";
}

/* The entry that this operation gave to the row whose identity `holder` has. */
static const char *new_entry(const Writer *w, const Table *table, const char *same_identity) {
  return format(w->task, "(SELECT q._ts_entry FROM %s q WHERE %s AND q._ts_moved = %s)",
                place_name(w, in_trash(table)), same_identity, w->op);
}

static const char *entries_in_work(const Writer *w, const Table *table, const char *condition) {
  return format(w->task, "(SELECT k1 FROM _tombstone_work WHERE %s)",
                work_filter(w, in_trash(table), NULL, condition));
}

static const char *is_default_link(const Writer *w, const Relation *relation) {
  Text row = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&row, ", ", "excluded.v%d AS \"%w\"", i + 1, relation->links[i].child->name);
  }
  return format(w->task, "SELECT %s FROM (SELECT %s) d", is_unlinked(w, relation, "d"),
                text_of(&row));
}

static void add_record(Text *body, const Writer *w, const Relation *relation, Place child,
                       const char *parent_entry, const char *rows) {
  Text updates = text_new(w->task);
  for (int i = 1; i <= relation->link_count; i++) {
    text_add(&updates, ", v%d = excluded.v%d", i, i);
  }
  /* When the parent that SET DEFAULT gave it goes too, it still belongs to the first. */
  if (unlinks_to_default(relation)) {
    text_add(&updates, " WHERE NOT (%s)", is_default_link(w, relation));
  }
  text_add(body,
           "  INSERT INTO %s(entry, %s, parent, %s, print)\n"
           "    SELECT %s, %s, %s, %s, %s\n"
           "    FROM %s\n"
           "    ON CONFLICT (entry, %s) DO UPDATE SET parent = excluded.parent%s;\n",
           links_name(w, relation), child_slots(w, relation), link_slots(w, relation, NULL),
           child.trash ? "c._ts_entry" : "0", name_list(w, child, IDENTITY, "c"), parent_entry,
           link_values(w, relation, "c"), link_print(w, relation, "c"), rows,
           child_slots(w, relation), text_of(&updates));
}

static void add_unlink(Text *body, const Writer *w, const Relation *relation, Place child,
                       const char *rows) {
  text_add(body, "  UPDATE %s SET %s\n    WHERE (%s) IN (SELECT %s FROM %s);\n",
           place_name(w, child),
           child.trash ? orphan_assignment(w, relation) : unlink_assignment(w, relation),
           name_list(w, child, LOCATOR, NULL), name_list(w, child, LOCATOR, "c"), rows);
}

static const char *staying_children(const Writer *w, const Relation *relation,
                                    const char *condition) {
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  return format(w->task, "%s%s\n    WHERE %s%s AND NOT %s", work_with_rows(w, parent, "p"),
                join_child(w, relation, parent, child), work_filter(w, parent, "w", condition),
                and_not_skipped(w, relation), in_work(w, child, "c", IS_REMOVED));
}

static void add_default_rights_checks(Text *body, const Writer *w, const Relation *relation) {
  for (int i = 0; i < relation->link_count && relation->key &&
                  same_text(relation->key->on_delete, "SET DEFAULT");
       i++) {
    add_rights_check(body, w, relation->child, relation->links[i].child);
  }
}

void write_unlinking(Text *body, const Writer *w, const Relation *relation) {
  Place child = in_base(relation->child);
  add_default_rights_checks(body, w, relation);
  if (keeps_links(relation) && has_flag(w, FLAG_MOVES)) {
    Place trash = in_trash(relation->parent);
    Text same_key = text_new(w->task);
    for (int i = 0; i < relation->link_count; i++) {
      const Column *column = relation->links[i].parent;
      text_join(&same_key, " AND ", "q.\"%w\" = +p.\"%w\"%s", column->name, column->name,
                sql_collate(w->task, column->collation, "BINARY"));
    }
    text_add(&same_key, "%s", place_filter(w, trash, "q"));
    add_record(body, w, relation, child, new_entry(w, trash.table, text_of(&same_key)),
               staying_children(w, relation, IS_MOVED));
  }
  if (keeps_links(relation) && has_flag(w, FLAG_DESTROYS)) {
    text_add(body, "  DELETE FROM %s WHERE parent IN %s;\n", links_name(w, relation),
             entries_in_work(w, relation->parent, IS_DESTROYED));
  }
  begin_turn(body, w, NULL, false);
  add_unlink(body, w, relation, child, staying_children(w, relation, IS_REMOVED));
  end_turn(body, w);
}

/* A child without a key makes a check refuse, or else leaves with its parent. */
static const char *and_has_key(const Writer *w, const Relation *relation) {
  const char *null_key = has_null_key_when_unlinked(w, relation);
  return null_key ? format(w->task, " AND NOT (%s)", null_key) : "";
}

void write_row_links(Text *body, const Writer *w, const Relation *relation) {
  add_record(body, w, relation, in_base(relation->child), "last_insert_rowid()",
             format(w->task, "%s%s", children_of_row(w, relation), and_has_key(w, relation)));
}

void write_links_aside(Text *body, const Writer *w, const Relation *relation, const char *copies) {
  Place child = in_base(relation->child);
  add_record(body, w, relation, child, "-p._ts_entry",
             format(w->task, "%s p%s\n    WHERE p._ts_entry = last_insert_rowid()%s", copies,
                    join_child(w, relation, in_base(relation->parent), child),
                    and_has_key(w, relation)));
}

void write_row_unlinking(Text *body, const Writer *w, const Relation *relation) {
  text_add(body, "  UPDATE %s SET %s WHERE %s", place_name(w, in_base(relation->child)),
           unlink_assignment(w, relation), children_of(w, relation, "old"));
  /* If the default is the key that has gone, SQLite's own action leaves them looking undone. */
  if (unlinks_to_default(relation)) text_add(body, " AND NOT (%s)", is_unlinked(w, relation, NULL));
  text_add(body, ";\n");
}

void write_child_leaving(Text *body, const Writer *w, const Relation *relation) {
  const Table *child = relation->child;
  const char *links = links_name(w, relation);
  if (has_flag(w, FLAG_DESTROYS)) {
    text_add(body, "  DELETE FROM %s WHERE entry = 0 AND %s;\n", links,
             work_identities(w, in_base(child), IS_DESTROYED));
    if (child->trash)
      text_add(body, "  DELETE FROM %s WHERE entry IN %s;\n", links,
               entries_in_work(w, child, IS_DESTROYED));
  }
  if (!child->trash || !has_flag(w, FLAG_MOVES)) return;
  text_add(body, "  UPDATE %s SET entry = %s\n    WHERE entry = 0 AND %s;\n", links,
           new_entry(w, child, row_named_by(w, in_trash(child), IDENTITY, "q", links)),
           work_identities(w, in_base(child), IS_MOVED));
}

void write_child_returning(Text *body, const Writer *w, const Relation *relation) {
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  const char *rows =
      format(w->task, "%s%s\n    WHERE %s AND %s AND NOT %s", work_with_rows(w, child, "c"),
             join_parent(w, relation, parent, child), work_filter(w, child, "w", IS_RETURNING),
             needs_trashed_parent(w, relation), in_work(w, parent, "p", IS_RETURNING));
  add_default_rights_checks(body, w, relation);
  add_record(body, w, relation, child, "p._ts_entry", rows);
  add_unlink(body, w, relation, child, rows);
}

/* The print of the row in the child's table that has the identity of `row`, which is in `place`. */
static const char *present_print(const Writer *w, const Relation *relation, Place place,
                                 const char *row) {
  Place base = in_base(relation->child);
  if (!is_keyless(base.table)) return "NULL";
  return format(w->task, "(SELECT %s FROM %s b WHERE %s = %s)", link_print(w, relation, "b"),
                place_name(w, base), name_list(w, base, IDENTITY, "b"),
                name_list(w, place, IDENTITY, row));
}

/* Only now is the row there for an alignment to find, and are its values final. */
void write_child_returned(Text *body, const Writer *w, const Relation *relation) {
  Place child = in_trash(relation->child);
  const char *links = links_name(w, relation);
  const char *print = present_print(w, relation, child, "c");
  /* A trigger's write may have recorded the row anew, in case of a REPLACE of its parent. */
  text_add(body,
           "  UPDATE OR REPLACE %s SET entry = 0, (%s, print) = (SELECT %s, %s FROM %s c\n"
           "      WHERE c._ts_entry = %s.entry)\n    WHERE entry IN %s;\n",
           links, child_slots(w, relation), name_list(w, child, IDENTITY, "c"), print,
           place_name(w, child), links, entries_in_work(w, child.table, IS_RETURNING));
}

static void add_relink(Text *body, const Writer *w, const Relation *relation, int places) {
  Task *task = w->task;
  const char *links = links_name(w, relation);
  const char *parents = entries_in_work(w, relation->parent, IS_RETURNING);
  add_default_rights_checks(body, w, relation);
  begin_turn(body, w, NULL, false);
  for (int trash = 0; trash < places; trash++) {
    Place child = {relation->child, trash};
    const char *name = place_name(w, child);
    const char *record =
        trash ? format(task, "_k.entry = %s._ts_entry", name)
              : format(task, "_k.entry = 0 AND %s", holder_naming(w, child, IDENTITY, name, "_k"));
    text_add(body,
             "  UPDATE %s SET (%s) = (SELECT %s FROM %s _k WHERE %s)%s\n"
             "    WHERE %s AND (%s) IN (SELECT %s FROM %s WHERE +entry %s 0 AND parent IN %s);\n",
             name, link_values(w, relation, NULL), link_slots(w, relation, NULL), links, record,
             trash ? format(task, ", %s = %d", link_column(w, relation), LINK_TO_TABLE) : "",
             is_unlinked(w, relation, NULL), name_list(w, child, trash ? LOCATOR : IDENTITY, NULL),
             trash ? "entry" : child_slots(w, relation), links, trash ? "<>" : "=", parents);
  }
  end_turn(body, w);
}

void write_relinking(Text *body, const Writer *w, const Relation *relation) {
  add_relink(body, w, relation, place_count(relation->child));
  text_add(body, "  DELETE FROM %s WHERE parent IN %s;\n", links_name(w, relation),
           entries_in_work(w, relation->parent, IS_RETURNING));
}

bool relinks_first(Task *task, const Relation *relation) {
  if (relation->child != relation->parent || !keeps_links(relation)) return false;
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    if (!column->key_position && is_in_unique(task, &relation->child->shape, column)) return true;
  }
  return false;
}

void write_early_relinking(Text *body, const Writer *w, const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    if (relinks_first(w->task, table->children.items[i]))
      add_relink(body, w, table->children.items[i], 1);
  }
}

const char *and_stays_as_it_is(const Writer *w, const Table *table, const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (!relinks_first(w->task, relation)) continue;
    text_add(&terms,
             " AND NOT EXISTS (SELECT 1 FROM %s _k WHERE _k.entry = 0 AND %s AND _k.parent IN %s)",
             links_name(w, relation), holder_naming(w, in_base(table), IDENTITY, row, "_k"),
             entries_in_work(w, table, IS_RETURNING));
  }
  return text_of(&terms);
}

static const char *record_of_old(const Writer *w, Place child) {
  if (child.trash) return "entry = old._ts_entry";
  return format(w->task, "entry = 0 AND %s", holder_naming(w, child, IDENTITY, "old", NULL));
}

void write_child_updated(Text *body, const Writer *w, const Relation *relation, Place child) {
  const char *links = links_name(w, relation);
  text_add(body, "  DELETE FROM %s WHERE %s AND %s AND NOT (%s);\n", links, record_of_old(w, child),
           is_unlinked(w, relation, "old"), is_unlinked(w, relation, "new"));
  if (child.trash) return;
  const char *null_key = has_null_key(w, child.table, "new");
  if (null_key)
    text_add(body, "  DELETE FROM %s WHERE %s AND (%s);\n", links, record_of_old(w, child),
             null_key);
  /* A trigger of the user's may have updated the row again since `new` was read. */
  text_add(body, "  UPDATE %s SET (%s, print) = (%s, %s)\n    WHERE %s;\n", links,
           child_slots(w, relation), name_list(w, child, IDENTITY, "new"),
           present_print(w, relation, child, "new"), record_of_old(w, child));
}

void write_child_deleted(Text *body, const Writer *w, const Relation *relation) {
  text_add(body, "  DELETE FROM %s WHERE %s;\n", links_name(w, relation),
           record_of_old(w, in_base(relation->child)));
}
