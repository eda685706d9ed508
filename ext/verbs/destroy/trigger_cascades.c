#include "ext/verbs/destroy/trigger_cascades.h"

#include "ext/base/query.h"
#include "ext/catalog/actions.h"
#include "ext/rules/deleted.h"
#include "ext/rules/steps/closure.h"

/* Several rows may have had the parent's key. A trashed child belongs to the first of them that
 * left with it or after it; or else to the one that has the key now; or else to none. */
static const char *belongs_to(const Writer *w, const Relation *relation, Place parent) {
  Task *task = w->task;
  if (!parent.table->trash) return "1";
  Place trash = in_trash(parent.table), base = in_base(parent.table);
  const char *owner = format(
      task,
      "(SELECT min(q._ts_moved) FROM %s q WHERE %s AND (q._ts_moved >= c._ts_moved OR " SAME_STATEMENT(
          "q._ts_moved", "c._ts_moved") "))",
      place_name(w, trash), parent_by_key(w, relation, trash, "q", "c"));
  if (!parent.trash) return format(task, "%s IS NULL", owner);
  return format(task, "ifnull(%s = p._ts_moved, NOT EXISTS (SELECT 1 FROM %s q WHERE %s))", owner,
                place_name(w, base), parent_by_key(w, relation, base, "q", "c"));
}

static Int64 follow_cascade(Operation *operation, const Relation *relation, Place parent) {
  const Writer *w = &operation->w;
  Place child = in_trash(relation->child);
  Edge edge = {parent,
               child,
               "p",
               "c",
               .when = belongs_to(w, relation, parent),
               .mode = "w.mode",
               .via = VIA_UNKNOWN};
  edge.joins = format(w->task, " CROSS JOIN %s c ON %s", place_name(w, child),
                      child_by_key(w, relation, child, "p", "c"));
  Int64 count = operation_change(operation, edge_statement(w, &edge));
  if (count) operation_require_ready(operation, child.table);
  operation->touched[child.table->rank] |= count > 0;
  return count;
}

static bool is_skipped(const Operation *operation, const Table *child) {
  return names_find(option_names(operation->task, operation->call->options, "skip"), child->name) >=
         0;
}

static Int64 follow_cascades(Operation *operation, const Table *table, Names *unsure) {
  Task *task = operation->task;
  Int64 count = 0;
  for (int i = 0; i < table->effects.cascades.count; i++) {
    const Relation *relation = table->effects.cascades.items[i];
    const Table *child = relation->child;
    if (!child->trash || is_skipped(operation, child)) continue;
    for (int trash = 0; trash < place_count(table) && relation->link_count; trash++) {
      count += follow_cascade(operation, relation, (Place){table, trash});
    }
    if (!relation->link_count && names_find(*unsure, child->name) < 0)
      names_add(task, unsure, child->name);
  }
  return count;
}

void plan_with_trigger_cascades(Operation *operation, Names *unsure) {
  const Catalog *catalog = operation->catalog;
  for (Int64 count = 1; count && !failed(operation->task);) {
    operation_plan(operation, VERB_REMOVE);
    count = 0;
    for (int i = 0; i < catalog->present_count; i++) {
      if (operation->touched[catalog->tables.items[i]->rank])
        count += follow_cascades(operation, catalog->tables.items[i], unsure);
    }
  }
}
