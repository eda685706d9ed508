#include "ext/cli/base/query.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/reword.h"
#include "ext/cli/base/signals.h"

#include <stdlib.h>

void query_check(Run *run, sqlite3 *db, int rc) {
  int code = rc & 0xff;
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
  if (stop_signal()) {
    fail(run, STATUS_FAILED, "interrupted");
  } else if (code == SQLITE_BUSY) {
    fail(run, STATUS_LOCKED, "%s is locked by another program; try again, or raise --timeout",
         run->path);
  } else if (code == SQLITE_READONLY) {
    fail(run, STATUS_BAD_FILE, "%s, or the folder that it is in, is read-only", run->path);
  } else if (code == SQLITE_NOTADB) {
    fail(run, STATUS_BAD_FILE, "%s is not a SQLite database", run->path);
  } else if (code == SQLITE_CORRUPT || code == SQLITE_CANTOPEN) {
    fail(run, STATUS_BAD_FILE, "%s: %s", run->path, reword(sqlite3_errmsg(db)));
  } else {
    fail(run, STATUS_FAILED, "%s", reword(sqlite3_errmsg(db)));
  }
}

sqlite3_stmt *query_open(Run *run, const char *sql, Parameters parameters) {
  if (stop_signal()) fail(run, STATUS_FAILED, "interrupted");
  if (failed(run)) return NULL;
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(run->db, sql, -1, &statement, NULL);
  for (int i = 0; i < parameters.count && rc == SQLITE_OK; i++) {
    rc = sqlite3_bind_text(statement, i + 1, parameters.items[i], -1, SQLITE_STATIC);
  }
  query_check(run, run->db, rc);
  return statement;
}

bool query_next(Run *run, sqlite3_stmt *statement) {
  int rc = failed(run) || !statement ? SQLITE_DONE : sqlite3_step(statement);
  if (rc == SQLITE_ROW) return true;
  query_check(run, run->db, rc);
  /* It only repeats the step's error. */
  (void)sqlite3_finalize(statement);
  return false;
}

const char *query_column(sqlite3_stmt *statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return NULL;
  const unsigned char *text = sqlite3_column_text(statement, column);
  return keep(text ? sqlite3_mprintf("%s", text) : NULL);
}

const char *query(Run *run, const char *sql, Parameters parameters) {
  const char *value = NULL;
  sqlite3_stmt *statement = query_open(run, sql, parameters);
  for (bool is_first = true; query_next(run, statement); is_first = false) {
    if (is_first) value = query_column(statement, 0);
  }
  return failed(run) ? NULL : value;
}

long long query_number(Run *run, const char *sql, Parameters parameters) {
  const char *text = query(run, sql, parameters);
  return text ? strtoll(text, NULL, 10) : 0;
}
