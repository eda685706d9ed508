/* The checks of a deletion. */
#include "ext/rules/checks.h"

#include "ext/rules/joins.h"
#include "ext/rules/pending.h"
#include "ext/rules/unlink.h"

void checks_add(Task *task, Checks *checks, Check check) {
  PUSH(task, checks->items, checks->count, check);
}

void write_checks(Text *body, const Writer *w, Checks checks) {
  for (int i = 0; i < checks.count; i++) {
    const Check *check = &checks.items[i];
    if (check->native) continue;
    if (w->stored) {
      text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    FROM %s;\n", check->message,
               check->rows);
    } else {
      text_add(body, "  SELECT coalesce(%s, %Q), %d FROM %s;\n",
               check->detail ? check->detail : "NULL", check->message, check->is_conflict,
               check->rows);
    }
  }
}

const char *children_of_row(const Writer *w, const Relation *relation) {
  Place child = in_base(relation->child);
  const char *rows = format(w->task, "%s c WHERE %s", place_name(w, child),
                            child_of(w, relation, in_base(relation->parent), child, w->row));
  if (relation->child != relation->parent) return rows;
  return format(w->task, "%s AND %s", rows, is_other_row(w, child.table, LOCATOR, "c", w->row));
}

/* " AND ..." that no cascade of a plain DELETE is about to take c, or "". */
static const char *and_not_cascaded(const Writer *w, const Relation *relation) {
  const Table *child = relation->child;
  for (int i = 0; i < child->parents.count && w->by_row[relation->parent->position]; i++) {
    if (child->parents.items[i]->action != ACTION_CASCADE || !w->by_row[child->position] ||
        has_stamp(child))
      continue;
    Writer of_child = row_writer(w, "c");
    return format(w->task, "\n    AND NOT EXISTS (SELECT 1 FROM _tombstone_pending WHERE %s)",
                  is_fresh_pending_row(&of_child, in_base(child)));
  }
  return "";
}

/* Refuses if a row with the work condition has a child that is not leaving too. `when` is "", or
 * narrows that with " AND ...". */
static Check child_check(const Writer *w, const Relation *relation, const char *condition,
                         const char *when, const char *why) {
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  const char *message = format(w->task, "cannot delete from %s: a row of %s %s", parent.table->name,
                               child.table->name, why);
  if (w->row) {
    return (Check){.rows = format(w->task, "%s%s%s", children_of_row(w, relation), when,
                                  and_not_cascaded(w, relation)),
                   .message = message};
  }
  bool stamping = same_text(condition, IS_STAMPED);
  return (Check){
      .rows = format(w->task, "%s%s\n    WHERE %s%s AND NOT %s", work_with_rows(w, parent, "p"),
                     join_child(w, relation, parent, child), work_filter(w, parent, "w", condition),
                     when, in_work(w, child, "c", stamping ? NULL : IS_REMOVED)),
      .message = message,
      .detail = format(w->task, "'cannot delete ' || %s || ': ' || %s || ' %q'",
                       row_label(w, parent, "p"), row_label(w, child, "c"), why)};
}

static Check restrict_check(const Writer *w, const Relation *relation, Verb verb) {
  bool is_native = verb == VERB_REMOVE && relation->native == ACTION_RESTRICT;
  const char *why =
      format(w->task, "refers to it, and the relation %s is restrict; %s that first%s",
             relation->name, verb == VERB_STAMP ? "delete" : "remove",
             is_native ? " (FOREIGN KEY constraint failed)" : "");
  if (verb == VERB_REMOVE) return child_check(w, relation, IS_REMOVED, "", why);
  const char *live = has_stamp(relation->child)
                         ? format(w->task, " AND %s", row_is_live(w, relation->child, "c"))
                         : "";
  return child_check(w, relation, IS_STAMPED, live, why);
}

static Check unmarked_check(const Writer *w, const Relation *relation, Verb verb) {
  const char *why = format(w->task,
                           "would go with it, but %s is not marked; mark it with tombstone_enable, "
                           "make the relation hard with tombstone_relate, or skip it",
                           relation->child->name);
  return child_check(w, relation, verb == VERB_REMOVE ? IS_MOVED : IS_STAMPED,
                     and_not_skipped(w, relation), why);
}

/* Children that we leave alone are still at the mercy of SQLite's own foreign key. */
static void add_native_action_check(Checks *checks, const Writer *w, const Relation *relation) {
  if (!has_flag(w, FLAG_FOREIGN_KEYS)) return;
  const char *skipped =
      has_flag(w, FLAG_SKIPS) ? format(w->task, "instr(?2, ',%d,')", relation->id) : NULL;
  const char *when = "";
  if (relation->action != ACTION_NOTHING) {
    if (!skipped) return;
    when = format(w->task, " AND %s", skipped);
  } else if (relation->child->bypassed && !w->row) {
    /* Destroying a parent leaves a bypassed table to its own foreign key, unless it is skipped. */
    when = skipped ? format(w->task, " AND (w.%s OR %s)", IS_MOVED, skipped) : " AND w." IS_MOVED;
  }
  const char *why =
      format(w->task,
             "is left out, but its foreign key would %s it for good; deal with that "
             "row first, or let the relation %s cascade",
             relation->native == ACTION_CASCADE ? "destroy" : "unlink", relation->name);
  checks_add(w->task, checks, child_check(w, relation, IS_REMOVED, when, why));
}

const char *has_null_key(const Writer *w, const Table *table, const char *row) {
  const Shape *shape = &table->shape;
  Text nulls = text_new(w->task);
  for (int i = 0; i < shape->key_count && shape->rowid && !shape->integer_key; i++) {
    if (!shape->key[i].column->not_null)
      text_join(&nulls, " OR ", "%s IS NULL", sql_column(w->task, row, shape->key[i].column));
  }
  return nulls.length ? text_of(&nulls) : NULL;
}

const char *has_null_key_when_unlinked(const Writer *w, const Relation *relation) {
  const char *is_null = has_null_key(w, relation->child, "c");
  for (int i = 0; i < relation->link_count && is_null && can_unlink(relation); i++) {
    if (relation->links[i].child->key_position && !unlinks_to_default(relation)) return "1";
  }
  return is_null;
}

static void add_null_key_check(Checks *checks, const Writer *w, const Table *table, Verb verb) {
  Place place = in_base(table);
  const char *is_null = has_null_key(w, table, w->row ? w->row : "c");
  if (!is_null) return;
  const char *why = "its primary key is NULL, so it could not be told apart; give it a key first";
  checks_add(
      w->task, checks,
      (Check){
          .rows =
              w->row
                  ? format(w->task, "(SELECT 1) WHERE (%s)", is_null)
                  : format(w->task, "%s\n    WHERE %s AND (%s)", work_with_rows(w, place, "c"),
                           work_filter(w, place, "w", verb == VERB_STAMP ? IS_STAMPED : IS_MOVED),
                           is_null),
          .message = format(w->task, "cannot delete a row of %s: %s", table->name, why),
          .detail = format(w->task, "'cannot delete the row of %q with rowid ' || w.k1 || ': %q'",
                           table->name, why)});
}

/* Then SQLite's own refusal comes first, if it enforces the foreign key. */
static bool can_restrict_late(const Relation *relation) {
  return relation->action == ACTION_RESTRICT && relation->native == ACTION_RESTRICT;
}

void add_late_restrict_checks(Checks *checks, const Writer *w, const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    if (can_restrict_late(table->children.items[i]))
      checks_add(w->task, checks, restrict_check(w, table->children.items[i], VERB_REMOVE));
  }
}

void add_delete_checks(Checks *checks, const Writer *w, const Table *table, Verb verb) {
  Task *task = w->task;
  if (verb == VERB_STAMP && !has_stamp(table)) return;
  bool can_return = verb == VERB_STAMP || (table->trash && has_flag(w, FLAG_MOVES));
  if (can_return) add_null_key_check(checks, w, table, verb);
  bool cascades = can_return && (verb == VERB_REMOVE || has_flag(w, FLAG_CASCADE));
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (relation->action == ACTION_RESTRICT) {
      if (!(w->row && verb == VERB_REMOVE && can_restrict_late(relation)))
        checks_add(task, checks, restrict_check(w, relation, verb));
      continue;
    }
    if (relation->action == ACTION_CASCADE && !relation->child->marked && cascades) {
      checks_add(task, checks, unmarked_check(w, relation, verb));
    }
    const char *null_key = has_null_key_when_unlinked(w, relation);
    if (verb == VERB_REMOVE && can_return && keeps_links(relation) && null_key) {
      checks_add(
          task, checks,
          child_check(
              w, relation, IS_MOVED, format(task, " AND (%s)", null_key),
              "could not be linked again, since its primary key is NULL when it is unlinked; give it a key first"));
    }
    if (verb == VERB_STAMP || !relation->key) continue;
    if (relation->native == ACTION_CASCADE || relation->native == ACTION_SET_NULL) {
      add_native_action_check(checks, w, relation);
    } else {
      Check check = child_check(w, relation, IS_REMOVED, "",
                                "refers to it (FOREIGN KEY constraint failed); remove that row "
                                "first, or let the relation cascade with tombstone_relate");
      check.message = "FOREIGN KEY constraint failed";
      check.native = true;
      checks_add(task, checks, check);
    }
  }
}
