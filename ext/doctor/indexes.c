/* missing_index: what needs a full scan. */
#include "ext/rules/indexes.h"
#include "ext/doctor/families.h"
#include "ext/rules/joins.h"

void doctor_indexes(Findings *findings, Task *task, const Table *table) {
  const char *option = "{\"indexes\": true}";
  if (has_stamp(table) && !table->indexes && !stamp_is_indexed(task, table)) {
    report(findings, task,
           (Finding){
               "info", "missing_index", table->name,
               format(task,
                      "no index finds the deleted rows of %s, so its trash is read by a full scan",
                      table->name),
               enable_call(task, table, option)});
  }
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    const Table *child = relation->child;
    if (relation->key && defeats_native_index(relation)) {
      report(
          findings, task,
          (Finding){
              "info", "missing_index", child->name,
              format(
                  task,
                  "the columns of %s are not numeric like their parent's, so with foreign keys on SQLite itself scans %s for each row that leaves %s; declare them INTEGER",
                  relation->name, child->name, table->name),
              NULL});
    }
    if (may_index_child(relation) || child_is_indexed(relation) || child->bypassed) continue;
    report(findings, task,
           (Finding){
               "warning", "missing_index", child->name,
               format(task, "no index serves the relation %s, so each deleted row of %s scans %s",
                      relation->name, table->name, child->name),
               format(task, "%s%s", table->indexes ? "" : enable_call(task, table, option),
                      child->indexes || child == table ? "" : enable_call(task, child, option))});
  }
}
