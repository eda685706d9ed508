#include "test/fault/power/recorder.h"

#include "test/fault/common/workspace.h"

#include <string.h>
#include <unistd.h>

const char *const file_names[FILE_KINDS] = {RECORDED_FILE, RECORDED_FILE "-journal",
                                            RECORDED_FILE "-wal"};

/* It lies after the real file, in the same memory. */
typedef struct {
  sqlite3_io_methods ours;
  const sqlite3_io_methods *real;
  FileKind kind; /* FILE_KINDS for any other file */
} Watch;

static sqlite3_vfs *real_vfs;
static Recording *current;
static void (*sleep_listener)(void);

static const Watch *watch_of(const sqlite3_file *file) {
  return (const Watch *)file->pMethods;
}

static FileKind kind_of(const char *path) {
  const char *slash = path ? strrchr(path, '/') : NULL;
  for (FileKind kind = 0; slash && kind < FILE_KINDS; kind++) {
    if (text_equal(slash + 1, file_names[kind])) return kind;
  }
  return FILE_KINDS;
}

static void record(Event event, const void *data) {
  if (!current || event.file == FILE_KINDS) return;
  if (data) {
    event.written.data = must_allocate(sqlite3_malloc64(event.written.size));
    memcpy(event.written.data, data, event.written.size);
  }
  current->events = grow_array(current->events, current->count, sizeof event);
  current->events[current->count++] = event;
}

static int write_file(sqlite3_file *file, const void *data, int size, sqlite3_int64 offset) {
  record((Event){EVENT_WRITE, watch_of(file)->kind, (size_t)offset, {.size = (size_t)size}}, data);
  return watch_of(file)->real->xWrite(file, data, size, offset);
}

static int truncate_file(sqlite3_file *file, sqlite3_int64 size) {
  record((Event){EVENT_TRUNCATE, watch_of(file)->kind, .offset = (size_t)size}, NULL);
  return watch_of(file)->real->xTruncate(file, size);
}

/* The first sync of a new journal or WAL is also one of its folder, so it settles the name too. */
static int sync_file(sqlite3_file *file, int flags) {
  (void)flags;
  record((Event){EVENT_SYNC, .file = watch_of(file)->kind}, NULL);
  return SQLITE_OK;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *granted) {
  int rc = real_vfs->xOpen(real_vfs, name, file, flags, granted);
  if (!file->pMethods) return rc;
  Watch *watch = (Watch *)((char *)file + vfs->szOsFile) - 1;
  *watch = (Watch){*file->pMethods, file->pMethods, kind_of(name)};
  watch->ours.xWrite = write_file;
  watch->ours.xTruncate = truncate_file;
  watch->ours.xSync = sync_file;
  file->pMethods = &watch->ours;
  return rc;
}

static int delete_file(sqlite3_vfs *vfs, const char *name, int sync_folder) {
  (void)vfs;
  record((Event){EVENT_DELETE, .file = kind_of(name)}, NULL);
  if (sync_folder) record((Event){EVENT_SYNC, .file = kind_of(name)}, NULL);
  return real_vfs->xDelete(real_vfs, name, 0);
}

static int pretend_to_sleep(sqlite3_vfs *vfs, int microseconds) {
  (void)vfs;
  if (sleep_listener) sleep_listener();
  return microseconds;
}

void recorder_install(void) {
  static sqlite3_vfs vfs;
  real_vfs = sqlite3_vfs_find(NULL);
  insist(real_vfs != NULL, "finding the default VFS");
  vfs = *real_vfs;
  vfs.zName = "recorder";
  vfs.szOsFile = (real_vfs->szOsFile + 7) / 8 * 8 + (int)sizeof(Watch);
  vfs.xOpen = open_file;
  vfs.xDelete = delete_file;
  vfs.xSleep = pretend_to_sleep;
  insist(sqlite3_vfs_register(&vfs, 1) == SQLITE_OK, "registering the VFS");
}

void recorder_start(Recording *recording, void (*on_sleep)(void)) {
  *recording = (Recording){0};
  for (FileKind kind = 0; kind < FILE_KINDS; kind++) {
    Bytes *start = &recording->start[kind];
    if (access(file_names[kind], F_OK) != 0) continue;
    start->data = read_whole_file(file_names[kind], &start->size);
  }
  current = recording;
  sleep_listener = on_sleep;
}

void recorder_stop(void) {
  current = NULL;
  sleep_listener = NULL;
}

void recording_clear(Recording *recording) {
  for (FileKind kind = 0; kind < FILE_KINDS; kind++) {
    sqlite3_free(recording->start[kind].data);
  }
  for (size_t i = 0; i < recording->count; i++) {
    sqlite3_free(recording->events[i].written.data);
  }
  sqlite3_free(recording->events);
}
