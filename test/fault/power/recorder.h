/* A VFS that notes each change to one database, its journal and its WAL, and each sync. */
#ifndef TEST_FAULT_POWER_RECORDER_H
#define TEST_FAULT_POWER_RECORDER_H

#include <stddef.h>

#define RECORDED_FILE "power.db"

typedef enum { FILE_DATABASE, FILE_JOURNAL, FILE_WAL, FILE_KINDS } FileKind;

extern const char *const file_names[FILE_KINDS];

typedef struct {
  unsigned char *data;
  size_t size;
} Bytes;

typedef struct {
  enum { EVENT_WRITE, EVENT_TRUNCATE, EVENT_DELETE, EVENT_SYNC } kind;
  FileKind file;
  size_t offset; /* of a write; or the size that a truncation leaves */
  Bytes written;
} Event;

typedef struct {
  Bytes start[FILE_KINDS]; /* A missing file counts as empty, as it does for SQLite. */
  Event *events;
  size_t count;
} Recording;

/* Makes it the default VFS. It never waits, for the disk or in a sleep. */
void recorder_install(void);

/* Takes the files as they are to be safely on the disk, and fills `recording` until recorder_stop.
 * `on_sleep` may be NULL. */
void recorder_start(Recording *recording, void (*on_sleep)(void));
void recorder_stop(void);

void recording_clear(Recording *recording);

#endif
