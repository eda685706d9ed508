#include "ext/setup/script.h"

#include "ext/base/query.h"
#include "ext/catalog/store.h"

/* Outside a trigger, a bad JSON path is the one error that repeats a text of our choosing. */
const char *script_check(Task *task, const char *rows, const char *message) {
  return format(
      task, "SELECT 1 WHERE CASE WHEN EXISTS (%s)\n  THEN json_extract('{}', 'tombstone: %q') END",
      rows, message);
}

void script_assume_none(Setup *setup, const char *rows, const char *otherwise) {
  Task *task = setup->task;
  if (!setup->assumptions) return;
  const char *message = format(
      task, "this script was written for another database: %s; run tombstone_ddl on this one",
      otherwise);
  text_add(setup->assumptions, "%s;\n", script_check(task, rows, message));
}

/* It avoids lower(), which the host here may have replaced and the one there not. */
static void assume_same_answer(Setup *setup, const char *query, const char *otherwise) {
  Task *task = setup->task;
  const char *answer = query_text(task, query, NO_VALUES);
  script_assume_none(setup,
                     format(task, "SELECT 1 WHERE (%s) IS NOT %Q COLLATE NOCASE", query, answer),
                     otherwise);
}

void script_assume_same_columns(Setup *setup, const Table *table) {
  Task *task = setup->task;
  if (!setup->assumptions) return;
  assume_same_answer(setup,
                     format(task,
                            "SELECT group_concat(quote(name)) FROM pragma_table_xinfo(%Q, 'main')",
                            table->name),
                     format(task, "%s has other columns here", table->name));
}

void script_assume_same_setup(Setup *setup) {
  if (!setup->assumptions || !store_check_format(setup->task)) return;
  assume_same_answer(setup, "SELECT value || '' FROM main._tombstone_meta WHERE name = 'format'",
                     "the stored format is another here");
  assume_same_answer(
      setup, "SELECT group_concat(id || quote(name) || quote(trash)) FROM main._tombstone_tables",
      "other tables are marked here, or have a trash table");
}
