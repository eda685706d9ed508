#include "ext/verbs/edit.h"

#include "ext/base/query.h"
#include "ext/rules/joins.h"
#include "ext/rules/key_changes.h"
#include "ext/rules/steps/reused_parent_key.h"

static const char *new_value(const Writer *w, const Column *column, int parameter) {
  return sql_as_stored(w->task, format(w->task, "?%d", parameter), column->affinity);
}

/* Whether the edit changes a column of the relation, or "" if it cannot. */
static const char *changes_relation(const Writer *w, const Relation *relation,
                                    const Column *const *columns, int count, int first) {
  Text terms = text_new(w->task);
  for (int i = 0; i < count; i++) {
    bool used = false;
    for (int j = 0; j < relation->link_count; j++) {
      used |= relation->links[j].child == columns[i];
    }
    for (int j = 0; j < relation->match_count; j++) {
      used |= relation->matches[j].column == columns[i];
    }
    if (used)
      text_join(&terms, " OR ", "\"%w\" IS NOT %s", columns[i]->name,
                new_value(w, columns[i], first + i));
  }
  return text_of(&terms);
}

const char *edit_assignments(const Writer *w, Place place, const Column *const *columns, int count,
                             int first, bool takes_reused_key) {
  Text text = text_new(w->task);
  for (int i = 0; i < count; i++) {
    text_join(&text, ", ", "\"%w\" = %s", columns[i]->name,
              place.trash ? new_value(w, columns[i], first + i)
                          : format(w->task, "?%d", first + i));
  }
  Text any = text_new(w->task);
  for (int i = 0; i < place.table->parents.count && place.trash; i++) {
    const Relation *relation = place.table->parents.items[i];
    const char *changed = changes_relation(w, relation, columns, count, first);
    if (!*changed) continue;
    if (takes_reused_key)
      changed = format(w->task, "%s OR %s", changed, parent_key_is_reused(w, relation));
    const char *link = link_column(w, relation);
    text_add(&text, ", %s = iif(%s, %d, %s)", link, changed, LINK_TO_TABLE, link);
    text_join(&any, " OR ", "%s", changed);
  }
  /* It never was live beneath its new parent, so any deletion of that parent holds it. */
  if (any.length) text_add(&text, ", _ts_since = iif(%s, 0, _ts_since)", text_of(&any));
  return text_of(&text);
}

void edit_children(const Writer *w, Edit edit, Values values) {
  const Shape *shape = &edit.table->shape;
  const Column **columns = task_alloc(w->task, (size_t)edit.count + 1, sizeof(const Column *));
  const char **keys = task_alloc(w->task, (size_t)edit.count + 1, sizeof(const char *));
  if (failed(w->task)) return;
  int count = edit.count + (edit.sets_rowid && shape->integer_key);
  for (int i = 0; i < count; i++) {
    columns[i] = i < edit.count ? edit.columns[i] : shape->key[0].column;
    keys[i] = new_value(w, columns[i], edit.first + i);
  }
  const char *rows = format(w->task, "(SELECT * FROM %s c WHERE %s) p",
                            place_name(w, in_trash(edit.table)), edit.rows);
  Names statements = statements_following(w, edit.table, (KeyChange){rows, columns, keys, count});
  for (int i = 0; i < statements.count; i++) {
    query_run(w->task, statements.items[i], values);
  }
}

void edit_check(Task *task, const Table *table, const Column *column, Value value) {
  if (column->generated) {
    task_fail(task, SQLITE_ERROR, "cannot set the generated column %s.%s; leave it out",
              table->name, column->name);
  } else if (!value.type && (column->not_null || column->key_position)) {
    task_fail(task, SQLITE_CONSTRAINT_NOTNULL, "NOT NULL constraint failed: %s.%s", table->name,
              column->name);
  }
}

void fail_ignored(Task *task, const Table *table) {
  task_fail(task, SQLITE_CONSTRAINT,
            "a trigger kept a row of %s from changing; look for RAISE(IGNORE)", table->name);
}
