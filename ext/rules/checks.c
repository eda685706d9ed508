/* The checks of a deletion. */
#include "ext/rules/checks.h"

#include "ext/rules/joins.h"

void checks_add(Task *task, Checks *checks, Check check) {
  PUSH(task, checks->items, checks->count, check);
}

void write_checks(Text *body, Checks checks) {
  for (int i = 0; i < checks.count; i++) {
    if (checks.items[i].native) continue;
    text_add(body, "  SELECT RAISE(ABORT, 'tombstone: %q')\n    FROM %s;\n",
             checks.items[i].message, checks.items[i].rows);
  }
}

Checks step_checks(const Writer *w, Tables group, Verb verb) {
  Checks checks = {0};
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    if (verb != VERB_RESTORE) add_delete_checks(&checks, w, table, verb);
    for (int trash = 0; trash <= 1 && verb == VERB_RESTORE; trash++) {
      Place place = {table, trash};
      if (!holds_deleted(place)) continue;
      add_parent_checks(&checks, w, place);
      add_clash_checks(&checks, w, place);
      if (place.trash) add_key_check(&checks, w, table);
    }
  }
  return checks;
}

/* Refuses if a row with the work condition has a child that meets `when` and is not leaving too. */
static Check child_check(const Writer *w, const Relation *relation, const char *condition,
                         const char *when, const char *why) {
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  bool stamping = same_text(condition, IS_STAMPED);
  return (Check){.rows =
                     format(w->task, "%s%s\n    WHERE %s AND %s AND NOT %s",
                            work_with_rows(w, parent, "p"), join_child(w, relation, parent, child),
                            work_filter(w, parent, "w", condition), when,
                            in_work(w, child, "c", stamping ? NULL : IS_REMOVED)),
                 .message = format(w->task, "cannot delete from %s: a row of %s %s",
                                   parent.table->name, child.table->name, why),
                 .detail = format(w->task, "'cannot delete ' || %s || ': ' || %s || ' %q'",
                                  row_label(w, parent, "p"), row_label(w, child, "c"), why)};
}

static Check restrict_check(const Writer *w, const Relation *relation, Verb verb) {
  const char *why = format(w->task, "refers to it, and the relation %s is restrict; %s that first",
                           relation->name, verb == VERB_STAMP ? "delete" : "remove");
  if (verb == VERB_REMOVE) return child_check(w, relation, IS_REMOVED, "1", why);
  return child_check(w, relation, IS_STAMPED, row_is_live(w, relation->child, "c"), why);
}

static Check unmarked_check(const Writer *w, const Relation *relation, Verb verb) {
  const char *child = relation->child->name;
  const char *why = format(w->task,
                           "would go with it, but %s is not marked; mark it with tombstone_enable, "
                           "make the relation hard with tombstone_relate, or skip it",
                           child);
  const char *when = not_skipped(w, relation);
  if (verb == VERB_REMOVE) return child_check(w, relation, IS_MOVED, when, why);
  return child_check(w, relation, IS_STAMPED,
                     format(w->task, "%s AND %s", has_flag(w, FLAG_CASCADE), when), why);
}

/* Children that we leave alone are still at the mercy of SQLite's own foreign key. */
static Check native_action_check(const Writer *w, const Relation *relation) {
  const char *when = has_flag(w, FLAG_FOREIGN_KEYS);
  if (relation->action != ACTION_NOTHING) {
    when = format(w->task, "%s AND NOT %s", when, not_skipped(w, relation));
  }
  /* Destroying a parent leaves a bypassed table to its own foreign key, unless it is skipped. */
  if (relation->child->bypassed) {
    when = format(w->task, "%s AND (w.%s OR NOT %s)", when, IS_MOVED, not_skipped(w, relation));
  }
  const char *why =
      format(w->task,
             "is left out, but its foreign key would %s it for good; deal with that "
             "row first, or let the relation %s cascade",
             relation->native == ACTION_CASCADE ? "destroy" : "unlink", relation->name);
  return child_check(w, relation, IS_REMOVED, when, why);
}

static Check null_key_check(const Writer *w, const Table *table, Verb verb) {
  Place place = in_base(table);
  Text nulls = text_new(w->task);
  for (int i = 0; i < table->shape.key_count; i++) {
    text_join(&nulls, " OR ", "%s IS NULL", name_part(w, place, IDENTITY, "c", i));
  }
  const char *why = "its primary key is NULL, so it could not be told apart; give it a key first";
  return (Check){
      .rows = format(w->task, "%s\n    WHERE %s AND (%s)", work_with_rows(w, place, "c"),
                     work_filter(w, place, "w", verb == VERB_STAMP ? IS_STAMPED : IS_MOVED),
                     text_of(&nulls)),
      .message = format(w->task, "cannot delete a row of %s: %s", table->name, why),
      .detail = format(w->task, "'cannot delete the row of %q with rowid ' || w.k1 || ': %q'",
                       table->name, why)};
}

static bool key_may_be_null(const Table *table) {
  const Shape *shape = &table->shape;
  for (int i = 0; i < shape->key_count && shape->rowid && !shape->integer_key; i++) {
    if (!shape->key[i].column->not_null) return true;
  }
  return false;
}

void add_delete_checks(Checks *checks, const Writer *w, const Table *table, Verb verb) {
  Task *task = w->task;
  if (verb == VERB_STAMP && !has_stamp(table)) return;
  bool can_return = verb == VERB_STAMP || table->trash;
  if (can_return && key_may_be_null(table)) {
    checks_add(task, checks, null_key_check(w, table, verb));
  }
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (relation->action == ACTION_RESTRICT) {
      checks_add(task, checks, restrict_check(w, relation, verb));
      continue;
    }
    if (relation->action == ACTION_CASCADE && !relation->child->marked && can_return) {
      checks_add(task, checks, unmarked_check(w, relation, verb));
    }
    if (verb == VERB_STAMP || !relation->key) continue;
    if (relation->native == ACTION_CASCADE || relation->native == ACTION_SET_NULL) {
      checks_add(task, checks, native_action_check(w, relation));
    } else {
      Check check = child_check(w, relation, IS_REMOVED, "1",
                                "refers to it (FOREIGN KEY constraint failed); remove that row "
                                "first, or let the relation cascade with tombstone_relate");
      check.message = "FOREIGN KEY constraint failed";
      check.native = true;
      checks_add(task, checks, check);
    }
  }
}
