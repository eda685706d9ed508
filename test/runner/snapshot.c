/* The `snapshot NAME` and `unchanged NAME` records. */
#include "test/runner/commands.h"

static char *format_row(sqlite3_stmt *statement, int query_number) {
  sqlite3_str *row = sqlite3_str_new(NULL);
  sqlite3_str_appendf(row, "query %d: ", query_number);
  for (int i = 0; i < sqlite3_column_count(statement); i++) {
    if (i > 0) sqlite3_str_appendall(row, "|");
    text_append_column(row, statement, i);
  }
  return text_finish(row);
}

/* Adds the rows of each query in the record's SQL, or fails the record and returns false. */
static bool read_rows(Run *run, TextList *rows) {
  sqlite3 *db = current_database(run);
  if (!db) return false;
  const char *sql = run->record.sql;
  int rc = SQLITE_OK;
  for (int number = 1; rc == SQLITE_OK && *sql; number++) {
    sqlite3_stmt *statement = NULL;
    rc = sqlite3_prepare_v2(db, sql, -1, &statement, &sql);
    if (!statement) continue;
    while (sqlite3_step(statement) == SQLITE_ROW) {
      text_list_take(rows, format_row(statement, number));
    }
    rc = sqlite3_finalize(statement);
  }
  if (rc != SQLITE_OK) run_fail(run, "expected: rows\n  actual: error %s", sqlite3_errmsg(db));
  return rc == SQLITE_OK;
}

void command_snapshot(Run *run) {
  Snapshot snapshot = {.name = take_word(&run->record.arguments)};
  if (!*snapshot.name || run->record.expected.count > 0) {
    run_fail(run, "usage: snapshot NAME, then SQL and no results");
  } else if (run_arguments_end(run) && read_rows(run, &snapshot.rows)) {
    snapshot.sql = text_format("%s", run->record.sql);
    run->snapshots = grow_array(run->snapshots, run->snapshot_count, sizeof *run->snapshots);
    run->snapshots[run->snapshot_count++] = snapshot;
    return;
  }
  text_list_clear(&snapshot.rows);
}

static const Snapshot *newest_snapshot(const Run *run, const char *name) {
  for (size_t i = run->snapshot_count; i-- > 0;) {
    if (text_equal(run->snapshots[i].name, name)) return &run->snapshots[i];
  }
  return NULL;
}

void command_unchanged(Run *run) {
  const char *name = take_word(&run->record.arguments);
  const Snapshot *snapshot = newest_snapshot(run, name);
  if (!snapshot) {
    run_fail(run, "there is no snapshot named \"%s\"", name);
    return;
  }
  run->record.sql = text_format("%s", snapshot->sql);
  TextList rows = {0};
  if (run_arguments_end(run) && read_rows(run, &rows)) {
    if (text_list_equal(&snapshot->rows, &rows)) {
      run_pass(run);
    } else {
      run_fail_rows(run, "changed since the snapshot", &snapshot->rows, &rows);
    }
  }
  text_list_clear(&rows);
}

void clear_snapshots(Run *run) {
  for (size_t i = 0; i < run->snapshot_count; i++) {
    sqlite3_free(run->snapshots[i].sql);
    text_list_clear(&run->snapshots[i].rows);
  }
  sqlite3_free(run->snapshots);
}
