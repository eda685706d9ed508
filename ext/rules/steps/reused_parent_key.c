#include "ext/rules/steps/reused_parent_key.h"

#include "ext/rules/joins.h"

const char *parent_key_is_reused(const Writer *w, const Relation *relation) {
  Place parent = in_base(relation->parent);
  Place child = in_trash(relation->child);
  const char *parents = place_name(w, parent);
  return format(w->task,
                "(%s AND EXISTS (SELECT 1 FROM %s p WHERE %s AND %s)"
                " AND NOT EXISTS (SELECT 1 FROM %s p WHERE %s))",
                refers_to_parent(w, relation, child, "c"), parents,
                parent_by_key(w, relation, parent, "p", "c"), row_is_live(w, parent.table, "p"),
                parents, parent_of(w, relation, parent, child, "c"));
}

const char *reused_parent_key_advice(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    if (column->generated) continue;
    const char *name = quoted_part(task, column->name);
    const char *advice = format(
        task,
        "; a live row of %s has that key now, and UPDATE %s_trash SET %s = %s WHERE ... gives it to that row",
        quoted_part(task, relation->parent->name), quoted_part(task, relation->child->name), name,
        name);
    return format(task, "iif(%s, %Q, '')", parent_key_is_reused(w, relation), advice);
  }
  return "''";
}
