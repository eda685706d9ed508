/* view_reads_base: views that show deleted rows. */
#include "ext/doctor/families.h"

void doctor_views(Findings *findings, Task *task, const Catalog *catalog, const Table *table) {
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *view = &catalog->schema.entries[i];
    if (*view->type != 'v' || !view->sql || name_is_internal(view->name)) continue;
    if (!reads_table(task, view->sql, table->name) ||
        expression_mentions(task, view->sql, table->stamp.column))
      continue;
    const char *live = format(task, "%s%s", table->name, kind_suffixes[KIND_LIVE]);
    const char *advice =
        is_hidden(task, catalog, table->name, KIND_LIVE) ? "" : format(task, "read %s, or ", live);
    report(
        findings, task,
        (Finding){"warning", "view_reads_base", table->name,
                  format(task,
                         "the view %s reads %s, and so shows its deleted rows; have it %stest %s",
                         view->name, table->name, advice, table->stamp.column->name),
                  NULL});
  }
}
