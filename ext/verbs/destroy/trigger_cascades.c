#include "ext/verbs/destroy/trigger_cascades.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "ext/rules/steps/trigger_children.h"

static Int64 follow_cascade(Operation *operation, const Relation *relation, Place parent,
                            Place child) {
  const Writer *w = &operation->w;
  Edge edge = edge_by_trigger(w, relation, parent, child);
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
    if (is_skipped(operation, child)) continue;
    /* A soft table would refuse the trigger's DELETE of a row that is not planned. */
    if (relation->link_count && child->marked && child->strategy == STRATEGY_SOFT)
      count += follow_cascade(operation, relation, in_base(table), in_base(child));
    if (!child->trash) continue;
    for (int trash = 0; trash < place_count(table) && relation->link_count; trash++) {
      count += follow_cascade(operation, relation, (Place){table, trash}, in_trash(child));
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
