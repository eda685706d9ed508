#include "ext/cli/base/database.h"

#include "ext/cli/base/escape.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/query.h"
#include "ext/cli/base/reword.h"
#include "ext/cli/base/signals.h"
#include "ext/tombstone.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { STEPS_BETWEEN_LOOKS = 20000, NAP_MS = 10 };

static const sqlite3_api_routines *routines;
static long long waiting_since;

/* The extension is compiled to be loadable, so it needs the table of routines that SQLite hands to
 * an automatic extension. */
static int note_routines(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  (void)db, (void)error;
  routines = api;
  return SQLITE_OK;
}

static int on_progress(void *unused) {
  (void)unused;
  progress_show(NULL);
  return stop_signal();
}

static int on_busy(void *run, int earlier_calls) {
  if (!earlier_calls) waiting_since = clock_ms();
  if (stop_signal() || clock_ms() - waiting_since >= ((const Run *)run)->timeout_ms) return 0;
  progress_show("waiting for a lock");
  sqlite3_sleep(NAP_MS);
  return 1;
}

static void open_connection(Run *run, const char *name) {
  if (failed(run)) return;
  int rc = sqlite3_auto_extension((void (*)(void))note_routines);
  if (rc == SQLITE_OK) rc = sqlite3_open_v2(name, &run->db, SQLITE_OPEN_READWRITE, NULL);
  if (rc == SQLITE_CANTOPEN && sqlite3_system_errno(run->db)) {
    fail(run, STATUS_BAD_FILE, "cannot open %s: %s", run->path,
         strerror(sqlite3_system_errno(run->db)));
  }
  if (rc == SQLITE_OK) rc = sqlite3_busy_handler(run->db, on_busy, run);
  query_check(run, run->db, rc);
  if (failed(run)) return;
  sqlite3_progress_handler(run->db, STEPS_BETWEEN_LOOKS, on_progress, NULL);
  query(run, "PRAGMA foreign_keys = OFF", NO_PARAMETERS);
  query(run, "SELECT count(*) FROM sqlite_schema", NO_PARAMETERS);
}

static void load_extension(Run *run) {
  if (failed(run)) return;
  if (!routines) {
    fail(run, STATUS_FAILED, "this SQLite was built without support for extensions");
    return;
  }
  char *error = NULL;
  int rc = sqlite3_tombstone_init(run->db, &error, routines);
  const char *message = error ? reword(keep(error)) : sqlite3_errstr(rc);
  if (rc == SQLITE_BUSY) query_check(run, run->db, rc);
  if (rc != SQLITE_OK) fail(run, STATUS_BAD_FILE, "%s: %s", run->path, message);
}

void database_open_plain(Run *run) {
  struct stat file;
  if (stat(run->path, &file) != 0) {
    fail(run, STATUS_BAD_FILE, "cannot open %s: %s", run->path, strerror(errno));
  } else if (!S_ISREG(file.st_mode)) {
    fail(run, STATUS_BAD_FILE, "%s is not a file", run->path);
  }
  /* To SQLite, a name such as ":memory:" or "file:a" is no path. */
  open_connection(run, format("%s%s", run->path[0] == '/' ? "" : "./", run->path));
}

void database_open(Run *run, Access access) {
  database_open_plain(run);
  if (!failed(run) && access == TO_WRITE && sqlite3_db_readonly(run->db, "main"))
    fail(run, STATUS_BAD_FILE, "%s is read-only", run->path);
  load_extension(run);
}

void database_open_scratch(Run *run) {
  open_connection(run, ":memory:");
  load_extension(run);
}

void database_close(Run *run) {
  /* An interruption must not stop the rollback. */
  if (run->db) sqlite3_progress_handler(run->db, 0, NULL, NULL);
  query_check(run, run->db, sqlite3_close(run->db));
  run->db = NULL;
}

void database_commit(Run *run) {
  query(run, run->dry_run ? "ROLLBACK" : "COMMIT", NO_PARAMETERS);
}

void require_marked_tables(Run *run) {
  if (query(run, "SELECT name FROM tombstone_tables LIMIT 1", NO_PARAMETERS)) return;
  fail(run, STATUS_BAD_FILE, "no table of %s is marked; start with: tombstone enable %s", run->path,
       escape_for_shell(run->path));
}

const char *require_table(Run *run, const char *name) {
  const char *found =
      query(run, "SELECT name FROM sqlite_schema WHERE type = 'table' AND name = ?1 COLLATE NOCASE",
            WITH(name));
  if (!found) fail(run, STATUS_USAGE, "%s has no table %s", run->path, name);
  return found;
}

const char *require_marked_table(Run *run, const char *name) {
  const char *found = query(run, "SELECT name FROM tombstone_tables WHERE name = ?1", WITH(name));
  if (!found && require_table(run, name))
    fail(run, STATUS_USAGE, "%s is not marked, so it has no deleted rows", name);
  return found;
}

bool is_trash_name_taken(Run *run, const char *table) {
  return query(
             run,
             "SELECT 1 FROM sqlite_schema WHERE type IN ('table', 'view') AND name = (?1 || '_trash') COLLATE NOCASE",
             WITH(table)) != NULL;
}
