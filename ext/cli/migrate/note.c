#include "ext/cli/migrate/note.h"

#include "ext/cli/base/escape.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/query.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* SQLite has made the path absolute, and followed its links. */
static const char *note_path(const Run *run) {
  return format("%s-migration", sqlite3_db_filename(run->db, "main"));
}

static void fail_on_file(Run *run, const char *verb, const char *path) {
  fail(run, STATUS_BAD_FILE, "cannot %s %s: %s", verb, path, strerror(errno));
}

/* Where the file system has no locks, no migration seems to be running. */
static bool is_held_by_another(int descriptor, int kind) {
  return flock(descriptor, kind | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

static void read_contents(Run *run, Note *note) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  char block[4096];
  ssize_t size;
  while ((size = read(note->descriptor, block, sizeof block)) > 0) {
    sqlite3_str_append(text, block, (int)size);
  }
  if (size < 0) fail_on_file(run, "read", note->path);
  const char *json = finish(text);
  if (!query_number(run, "SELECT json_valid(?1)", WITH(json))) return;
  note->copy = query(run, "SELECT ?1 ->> 'copy'", WITH(json));
  note->census = query(run, "SELECT ?1 -> 'tables'", WITH(json));
}

static Note open_note(Run *run, int lock, bool *is_running) {
  if (failed(run)) return (Note){0};
  Note note = {.path = note_path(run)};
  note.descriptor = open(note.path, O_RDONLY | O_CLOEXEC);
  if (note.descriptor < 0) {
    if (errno != ENOENT) fail_on_file(run, "read", note.path);
    return (Note){0};
  }
  *is_running = is_held_by_another(note.descriptor, lock);
  read_contents(run, &note);
  return note;
}

static const char *describe(const Run *run, const Note *note, bool is_running) {
  if (is_running)
    return format("a migration of %s is still running; some program holds %s", run->path,
                  note->path);
  return format("a migration of %s was not finished%s%s; finish it with: tombstone sync %s",
                run->path, note->copy ? ", and the copy from before it is " : "", note->copy,
                escape_for_shell(run->path));
}

static const char *look(Run *run, bool *is_running) {
  Note note = open_note(run, LOCK_SH, is_running);
  if (!note.path) return NULL;
  (void)close(note.descriptor);
  return describe(run, &note, *is_running);
}

const char *note_describe(Run *run) {
  bool is_running = false;
  return look(run, &is_running);
}

void note_require_none(Run *run) {
  bool is_running = false;
  const char *description = look(run, &is_running);
  if (description) fail(run, is_running ? STATUS_LOCKED : STATUS_FAILED, "%s", description);
}

Note note_take_over(Run *run) {
  bool is_running = false;
  Note note = open_note(run, LOCK_EX, &is_running);
  if (is_running) fail(run, STATUS_LOCKED, "%s", describe(run, &note, true));
  return note;
}

/* The descriptor is left open across exec, so that a command which outlives us keeps the lock. */
Note note_create(Run *run) {
  if (failed(run)) return (Note){0};
  Note note = {.path = note_path(run)};
  struct stat database;
  note.descriptor = stat(run->path, &database) != 0
                        ? -1
                        : open(note.path, O_WRONLY | O_CREAT | O_EXCL, database.st_mode & 0666);
  if (note.descriptor < 0) {
    fail_on_file(run, "create", note.path);
    return (Note){0};
  }
  /* It waits out a `status` that is looking. */
  (void)flock(note.descriptor, LOCK_EX);
  return note;
}

void note_save(Run *run, const Note *note) {
  const char *json = query(run, "SELECT json_object('copy', ?1, 'tables', json(?2))",
                           WITH(note->copy, note->census));
  if (json && (dprintf(note->descriptor, "%s\n", json) < 0 || fsync(note->descriptor) != 0))
    fail_on_file(run, "write", note->path);
}

void note_remove(Run *run, Note *note) {
  if (note->path && unlink(note->path) != 0 && errno != ENOENT)
    fail_on_file(run, "remove", note->path);
  note->path = NULL;
}
