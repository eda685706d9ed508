/* The `execute [CONNECTION]` record: a query whose results are themselves SQL to run. */
#include "test/runner/commands.h"

static int read_scripts(sqlite3 *db, const char *sql, TextList *scripts) {
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (rc != SQLITE_OK) return rc;
  while (sqlite3_step(statement) == SQLITE_ROW) {
    const unsigned char *script = sqlite3_column_text(statement, 0);
    if (script && *script) text_list_take(scripts, text_format("%s", script));
  }
  return sqlite3_finalize(statement);
}

void command_execute(Run *run) {
  sqlite3 *db = current_database(run);
  if (!db) return;
  TextList scripts = {0};
  int rc = read_scripts(db, run->record.sql, &scripts);
  if (rc == SQLITE_OK && *run->record.arguments) {
    command_connection(run);
    db = current_database(run);
  }
  for (size_t i = 0; i < scripts.count && db && rc == SQLITE_OK; i++) {
    rc = sqlite3_exec(db, scripts.items[i], NULL, NULL, NULL);
  }
  if (db && rc != SQLITE_OK) {
    run_fail(run, "expected: ok\n  actual: error %s", sqlite3_errmsg(db));
  } else if (!scripts.count) {
    run_fail(run, "expected: SQL to run\n  actual: none");
  } else if (db) {
    run_pass(run);
  }
  text_list_clear(&scripts);
}
