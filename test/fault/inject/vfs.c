/* The default VFS, with faults. A file is the real one, with some of its methods replaced. */
#include "test/fault/inject/inject.h"

#include "test/fault/common/check.h"

#include <signal.h>

#define FROZEN_TIME 212636611800123LL /* 2026-01-31 09:30:00.123, in Julian milliseconds */

/* It lies after the real file, in the same memory. */
typedef struct {
  sqlite3_io_methods ours;
  const sqlite3_io_methods *real;
} Methods;

static sqlite3_vfs *real_vfs;

static const sqlite3_io_methods *real_methods(const sqlite3_file *file) {
  return ((const Methods *)file->pMethods)->real;
}

static bool change_fails(void) {
  if (inject_strikes(FAULT_KILL)) insist(raise(SIGKILL) == 0, "raising SIGKILL");
  return inject_strikes(FAULT_IO);
}

static int read_file(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset) {
  if (inject_strikes(FAULT_IO)) return SQLITE_IOERR_READ;
  return real_methods(file)->xRead(file, bytes, size, offset);
}

static int write_file(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset) {
  if (change_fails()) return SQLITE_IOERR_WRITE;
  if (inject_strikes(FAULT_FULL)) return SQLITE_FULL;
  return real_methods(file)->xWrite(file, bytes, size, offset);
}

static int truncate_file(sqlite3_file *file, sqlite3_int64 size) {
  return change_fails() ? SQLITE_IOERR_TRUNCATE : real_methods(file)->xTruncate(file, size);
}

/* The machine stays up, so there is no need to wait for the disk. */
static int sync_file(sqlite3_file *file, int flags) {
  (void)file, (void)flags;
  return change_fails() ? SQLITE_IOERR_FSYNC : SQLITE_OK;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *granted) {
  int rc = real_vfs->xOpen(real_vfs, name, file, flags, granted);
  if (!file->pMethods) return rc;
  Methods *methods = (Methods *)((char *)file + vfs->szOsFile) - 1;
  *methods = (Methods){*file->pMethods, file->pMethods};
  methods->ours.xRead = read_file;
  methods->ours.xWrite = write_file;
  methods->ours.xTruncate = truncate_file;
  methods->ours.xSync = sync_file;
  file->pMethods = &methods->ours;
  return rc;
}

static int delete_file(sqlite3_vfs *vfs, const char *name, int sync_folder) {
  (void)vfs, (void)sync_folder;
  return change_fails() ? SQLITE_IOERR_DELETE : real_vfs->xDelete(real_vfs, name, 0);
}

static int pretend_to_sleep(sqlite3_vfs *vfs, int microseconds) {
  (void)vfs;
  inject_sleep();
  return microseconds;
}

static int frozen_time(sqlite3_vfs *vfs, sqlite3_int64 *time) {
  (void)vfs;
  *time = FROZEN_TIME;
  return SQLITE_OK;
}

int inject_register_vfs(void) {
  static sqlite3_vfs vfs;
  real_vfs = sqlite3_vfs_find(NULL);
  if (!real_vfs) return SQLITE_ERROR;
  vfs = *real_vfs;
  vfs.zName = "faulty";
  vfs.szOsFile = (real_vfs->szOsFile + 7) / 8 * 8 + (int)sizeof(Methods);
  vfs.xOpen = open_file;
  vfs.xDelete = delete_file;
  vfs.xSleep = pretend_to_sleep;
  vfs.xCurrentTimeInt64 = frozen_time;
  return sqlite3_vfs_register(&vfs, 1);
}
