#include "ext/rules/steps/restore_checks.h"

#include "ext/rules/joins.h"
#include "ext/rules/steps/reused_parent_key.h"

static const char is_deleted[] = "is deleted; restore that first, or use the option \"parents\"";

/* `detail` is an expression that says why, of one row. */
static Check restore_check(const Writer *w, Place place, const char *joins, const char *when,
                           const char *message, const char *detail) {
  return (Check){.rows = format(w->task, "%s%s\n    WHERE %s AND %s", work_with_rows(w, place, "c"),
                                joins, work_filter(w, place, "w", NULL), when),
                 .message = message,
                 .detail = format(w->task, "'cannot restore ' || %s || ': ' || %s",
                                  row_label(w, place, "c"), detail)};
}

const char *deleted_parent_message(Task *task, const Relation *relation) {
  return format(task, "cannot restore a row of %s: its parent in %s %s", relation->child->name,
                relation->parent->name, is_deleted);
}

const char *gone_parent_message(Task *task, const Relation *relation, Place child) {
  bool may_be_trashed = !child.trash && relation->parent->trash;
  return format(task,
                "cannot restore a row of %s: its parent in %s %s give it another through %s_trash",
                child.table->name, relation->parent->name,
                may_be_trashed ? "is in the trash or gone; restore that first, or" : "is gone;",
                child.table->name);
}

static Check deleted_parent_check(const Writer *w, const Relation *relation, Place parent,
                                  Place child) {
  Task *task = w->task;
  /* Behind most relations a deleted parent only stops a row that would have to wait for it. */
  bool always = relation->action == ACTION_RESTRICT || parent.trash;
  bool refuses_held = takes_children(relation) && has_flag(w, FLAG_REFUSE_HELD);
  const char *row = "w.via <= 0 AND w." IS_WAITING;
  if (always) {
    row = refuses_held ? format(task, "(w.%s OR %s)", IS_RESTORED, row) : "w." IS_RESTORED;
  }
  const char *deleted =
      parent.trash ? needs_trashed_parent(w, relation) : row_is_deleted(w, parent.table, "p");
  const char *enough = relation->action == ACTION_RESTRICT ? IS_RESTORED : IS_RETURNING;
  /* A parent that is only carried back is still deleted, so a named row may be waiting for it. */
  if (parent.trash && has_stamp(parent.table) && refuses_held)
    enough = "(" IS_RESTORED " OR " IS_CARRIED " AND w." IS_RESTORED ")";
  const char *comes_too = in_work(w, parent, "p", enough);
  return restore_check(w, child, join_parent(w, relation, parent, child),
                       format(task, "%s AND %s AND NOT %s", row, deleted, comes_too),
                       deleted_parent_message(task, relation),
                       format(task, "'its parent ' || %s || ' %q' || %s", row_label(w, parent, "p"),
                              is_deleted,
                              parent.trash ? reused_parent_key_advice(w, relation) : "''"));
}

/* The key that c refers to, for a message. */
static const char *parent_key(const Writer *w, const Relation *relation) {
  Text key = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&key, " || ',' || ", "quote(%s)", sql_column(w->task, "c", relation->links[i].child));
  }
  return sql_quoted_part(w->task, text_of(&key));
}

/* A row that was already an orphan when it was deleted may come back as one. */
static Check gone_parent_check(const Writer *w, const Relation *relation, Place child) {
  Task *task = w->task;
  Place parent = in_base(relation->parent);
  const char *gone = lacks_parent(w, relation);
  if (!child.trash) {
    gone = format(task, "w.via <> %d AND %s AND %s IS NOT 1", relation->id, gone,
                  ledger_value(w, child.table, "c", "dangling"));
  } else {
    Text absent = text_new(task);
    for (int trash = 0; trash < place_count(parent.table); trash++) {
      parent.trash = trash;
      text_add(&absent, " AND NOT EXISTS (SELECT 1 FROM %s p WHERE %s%s)", place_name(w, parent),
               parent_by_key(w, relation, parent, "p", "c"),
               parent.trash ? format(task, " AND p._ts_moved = c.%s", link_column(w, relation))
                            : "");
    }
    gone = format(task, "%s AND (c.%s = %d OR NOT coalesce(c._ts_dangling, c.%s = %d)%s)",
                  refers_to_parent(w, relation, child, "c"), link_column(w, relation), LINK_GONE,
                  link_column(w, relation), LINK_NONE, text_of(&absent));
  }
  const char *advice = format(task, "is gone; give it another through %s_trash", child.table->name);
  const char *detail = format(task, "%Q", advice);
  if (child.trash) detail = format(task, "%s || %s", detail, reused_parent_key_advice(w, relation));
  if (!child.trash && parent.table->trash) {
    Place trash = in_trash(parent.table);
    detail = format(task, "iif(EXISTS (SELECT 1 FROM %s p WHERE %s AND %s), %Q, %s)",
                    place_name(w, trash), parent_of(w, relation, trash, child, "c"),
                    left_child_behind(w, relation), is_deleted, detail);
  }
  return restore_check(w, child, "", format(task, "w.%s AND %s", IS_RESTORED, gone),
                       gone_parent_message(task, relation, child),
                       format(task, "'its parent %q ' || %s || ' ' || %s", parent.table->name,
                              parent_key(w, relation), detail));
}

/* An orphan may return for all we care, but not if SQLite enforces its foreign key. */
static Check native_check(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place child = in_trash(relation->child);
  Place parent = in_base(relation->parent);
  const char *when = format(task, "w.%s AND %s AND NOT EXISTS (SELECT 1 FROM %s p WHERE %s)",
                            IS_RETURNING, refers_to_parent(w, relation, child, "c"),
                            place_name(w, parent), parent_by_key(w, relation, parent, "p", "c"));
  Check check = restore_check(
      w, child, "", when, "",
      format(
          task,
          "'its parent %q ' || %s || ' is not there (FOREIGN KEY constraint failed); restore that first'",
          parent.table->name, parent_key(w, relation)));
  check.message = "FOREIGN KEY constraint failed";
  check.native = true;
  return check;
}

void add_parent_checks(Checks *checks, const Writer *w, Place place) {
  for (int i = 0; i < place.table->parents.count; i++) {
    const Relation *relation = place.table->parents.items[i];
    for (int trash = 0; trash <= 1 && relation->action != ACTION_SET_NULL; trash++) {
      Place parent = {relation->parent, trash};
      if (!holds_deleted(parent) || !can_join(parent, place)) continue;
      if (!parent.trash && relation->action != ACTION_RESTRICT &&
          !(takes_children(relation) && has_flag(w, FLAG_REFUSE_HELD)))
        continue;
      checks_add(w->task, checks, deleted_parent_check(w, relation, parent, place));
    }
    checks_add(w->task, checks, gone_parent_check(w, relation, place));
    if (place.trash && relation->key) checks_add(w->task, checks, native_check(w, relation));
  }
}

/* Whether a later trash row with the same key is returning too. */
static const char *has_later_twin(const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  return format(w->task,
                "EXISTS (SELECT 1 FROM %s o WHERE (%s) = (%s)%s\n"
                "      AND (o._ts_moved, o._ts_entry) > (c._ts_moved, w.k1) AND %s)",
                place_name(w, trash), identity_index_terms(w, table, "o"),
                name_list(w, trash, IDENTITY, "c"), place_filter(w, trash, "o"),
                in_work(w, trash, "o", IS_RETURNING));
}

const char *rowid_is_taken(const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  const char *rowid = trash_rowid(w, table, "c");
  const char *twin = has_later_twin(w, table);
  if (!table->shape.integer_key && !is_keyless(table)) {
    /* This rowid is not the key, and has no index. */
    twin = format(w->task, "w.k1 NOT IN (SELECT max(w.k1) FROM %s\n      WHERE %s GROUP BY %s)",
                  work_with_rows(w, trash, "c"), work_filter(w, trash, "w", IS_RETURNING), rowid);
  }
  return format(w->task, "(EXISTS (SELECT 1 FROM %s o WHERE %s = %s)\n      OR %s)",
                place_name(w, in_base(table)), name_part(w, in_base(table), LOCATOR, "o", 0), rowid,
                twin);
}

static Check key_check(const Writer *w, const Table *table, const char *when, const char *why) {
  Check check =
      restore_check(w, in_trash(table), "", format(w->task, "w.%s AND %s", IS_RETURNING, when),
                    format(w->task, "cannot restore a row of %s: %s", table->name, why),
                    format(w->task, "%Q", why));
  check.is_conflict = true;
  return check;
}

/* A trashed child cannot follow its parent to a new key through a generated column. */
static void add_renumbering_checks(Checks *checks, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place trash = in_trash(table);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    bool stuck = false;
    for (int j = 0; j < relation->link_count; j++) {
      stuck |= relation->links[j].parent->key_position && relation->links[j].child->generated;
    }
    if (!stuck || !relation->child->trash) continue;
    const char *when = format(task, "%s AND EXISTS (SELECT 1 FROM %s p%s WHERE p._ts_entry = w.k1)",
                              rowid_is_taken(w, table), place_name(w, trash),
                              join_child(w, relation, trash, in_trash(relation->child)));
    const char *why =
        format(task,
               "another row has its key now, and rows of %s refer to it by a generated "
               "column, so cannot follow it to a new one; change the other row's key",
               relation->child->name);
    checks_add(task, checks, key_check(w, table, when, why));
  }
}

void add_key_check(Checks *checks, const Writer *w, const Table *table) {
  if (table->shape.integer_key && can_renumber(table)) {
    add_renumbering_checks(checks, w, table);
    if (!has_flag(w, FLAG_KEEP_KEYS)) return;
    checks_add(
        w->task, checks,
        key_check(
            w, table, rowid_is_taken(w, table),
            "another row has its key now; use \"on_key_conflict\": \"assign_new\", or change one key"));
  } else if (!is_keyless(table)) {
    checks_add(
        w->task, checks,
        key_check(
            w, table, has_later_twin(w, table),
            "another row that would come back has the same key; change or purge one of them first"));
  }
}
