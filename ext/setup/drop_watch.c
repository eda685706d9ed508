#include "ext/setup/drop_watch.h"

#include "ext/base/query.h"
#include "ext/rules/triggers/drop_cascade.h"
#include "ext/setup/storage.h"

static bool remove_rows(Task *task) {
  return has_table(task, "sqlite_stat1") &&
         query_run(task, "DELETE FROM main.sqlite_stat1 WHERE stat IS NULL", NO_VALUES);
}

bool drop_watch_begin(Setup *setup) {
  Task *task = setup->task;
  remove_rows(task);
  if (!has_table(task, "sqlite_stat1") && !failed(task) &&
      !expiry_may_stop_a_statement(task->db->handle)) {
    /* This analyzes nothing. A host may forbid it, or be built without it. */
    query_run(task, "ANALYZE main.sqlite_master", NO_VALUES);
    if (task->rc == SQLITE_ERROR || task->rc == SQLITE_AUTH) task_recover(task);
    db_renew_escape(task);
  }
  if (!has_table(task, "sqlite_stat1")) {
    setup_warn(
        setup,
        "ANALYZE cannot run here, so only the authorizer refuses a DROP TABLE that would cascade; turn foreign keys off");
    return false;
  }
  query_run(
      task,
      "INSERT INTO main.sqlite_stat1(tbl, idx) SELECT column1 || name, iif(column1 = '', NULL, m.rowid)"
      " FROM (VALUES (''), ('" WATCHED
      "')), sqlite_master m WHERE type = 'table' AND name NOT GLOB '_tombstone_*'",
      NO_VALUES);
  return true;
}

void drop_watch_end(Task *task) {
  static const char tables[][16] = {"sqlite_stat1", "sqlite_stat4"};
  remove_rows(task);
  for (int i = 0; i < COUNT_OF(tables) && has_table(task, tables[i]); i++) {
    if (query_int(task, format(task, "SELECT 1 FROM main.%s", tables[i]), NO_VALUES)) return;
    query_run(task, format(task, "DROP TABLE main.%s", tables[i]), NO_VALUES);
    /* A statement is reading. The empty table does no harm. */
    if (task->rc == SQLITE_LOCKED) task_recover(task);
  }
}
