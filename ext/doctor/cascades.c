/* unmarked_child and live_orphan: cascades that would be refused, or did not happen. */
#include "ext/doctor/families.h"
#include "ext/rules/joins.h"

void doctor_unmarked_children(Findings *findings, Task *task, const Table *table) {
  for (int i = 0; i < table->children.count && table->strategy != STRATEGY_PERMANENT; i++) {
    const Table *child = table->children.items[i]->child;
    if (table->children.items[i]->action != ACTION_CASCADE || child->marked) continue;
    report(
        findings, task,
        (Finding){
            "warning", "unmarked_child", child->name,
            format(
                task,
                "%s cascades from %s but is not marked, so a cascade that reaches its rows is refused",
                child->name, table->name),
            enable_call(task, child, "{}")});
  }
}

static void check_orphans(Findings *findings, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  const char *rows = format(task, "%s c%s WHERE %s AND %s", place_name(w, child),
                            join_parent(w, relation, parent, child),
                            row_is_live(w, child.table, "c"), row_is_deleted(w, parent.table, "p"));
  Int64 count = count_rows(task, rows);
  if (!count) return;
  const char *fix =
      format(task, "SELECT tombstone_delete_many(%Q, %s, '{\"cascade\": true}') FROM %s;",
             child.table->name, row_key(w, child, "c"), rows);
  report(
      findings, task,
      (Finding){"warning", "live_orphan", child.table->name,
                format(task, "%lld live row(s) of %s have a deleted parent in %s", count,
                       child.table->name, parent.table->name),
                child.table->marked && !child.table->strict && !parent.table->strict ? fix : NULL});
}

void doctor_orphans(Findings *findings, const Writer *w, const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->action == ACTION_CASCADE)
      check_orphans(findings, w, table->children.items[i]);
  }
}
