#include "ext/cli/migrate/copy.h"

#include "ext/cli/base/database.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PAGES_AT_ONCE = 1024 };

static bool exists(const char *path) {
  struct stat file;
  return lstat(path, &file) == 0;
}

static const char *given_path(Run *run, const char *path) {
  char folder[PATH_MAX];
  if (exists(path)) fail(run, STATUS_USAGE, "%s exists, and a copy never overwrites a file", path);
  if (path[0] == '/') return path;
  if (getcwd(folder, sizeof folder)) return format("%s/%s", folder, path);
  fail(run, STATUS_FAILED, "cannot find the current folder: %s", strerror(errno));
  return NULL;
}

const char *copy_choose_path(Run *run) {
  if (setting(run, "copy")) return given_path(run, setting(run, "copy"));
  const char *time = query(run, "SELECT strftime('%Y%m%dT%H%M%SZ')", NO_PARAMETERS);
  if (failed(run)) return NULL;
  const char *database = sqlite3_db_filename(run->db, "main");
  const char *path = format("%s.%s.bak", database, time);
  for (int number = 2; exists(path); number++) {
    path = format("%s.%s-%d.bak", database, time, number);
  }
  return path;
}

/* Nobody may read the copy who may not read the database. */
static bool create_empty(Run *run, const char *path) {
  struct stat database;
  int descriptor = stat(run->path, &database) != 0
                       ? -1
                       : open(path, O_WRONLY | O_CREAT | O_EXCL, (database.st_mode & 0666) | 0600);
  if (descriptor >= 0) return close(descriptor) == 0 || errno == EINTR;
  fail(run, STATUS_BAD_FILE, "cannot create %s: %s", path, strerror(errno));
  return false;
}

/* Unlike VACUUM INTO, the backup API keeps every rowid. */
static int copy_pages(sqlite3 *from, sqlite3 *to) {
  sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
  if (!backup) return sqlite3_errcode(to);
  int rc = SQLITE_OK;
  while (rc == SQLITE_OK) {
    rc = stop_signal() ? SQLITE_INTERRUPT : sqlite3_backup_step(backup, PAGES_AT_ONCE);
    long long total = sqlite3_backup_pagecount(backup);
    if (total)
      progress_show(format("%lld%%", 100 - 100LL * sqlite3_backup_remaining(backup) / total));
  }
  int finished = sqlite3_backup_finish(backup);
  return rc == SQLITE_DONE ? finished : rc;
}

void copy_make(Run *run, const char *path) {
  if (failed(run) || !create_empty(run, path)) return;
  progress_begin("copying");
  /* A connection that holds the write lock cannot be the source. */
  Run source = {.path = run->path, .timeout_ms = run->timeout_ms};
  sqlite3 *copy = NULL;
  database_open_plain(&source);
  int rc = sqlite3_open_v2(path, &copy, SQLITE_OPEN_READWRITE, NULL);
  if (rc == SQLITE_OK && !failed(&source)) rc = copy_pages(source.db, copy);
  int closed = sqlite3_close(copy);
  if (rc == SQLITE_OK) rc = closed;
  database_close(&source);
  if (failed(&source)) fail(run, source.status, "%s", source.message);
  if (rc != SQLITE_OK)
    fail(run, STATUS_FAILED, "cannot copy %s to %s: %s", run->path, path, sqlite3_errstr(rc));
  if (failed(run)) copy_remove(path);
}

void copy_remove(const char *path) {
  if (unlink(path) != 0) tell("cannot remove %s: %s", path, strerror(errno));
}
