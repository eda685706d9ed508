/* One piece of work: its first error, and the memory that lives as long as it does.
 *
 * The error is sticky. After a failure every function that takes the task does nothing and returns
 * an empty result, so a run of steps needs one check. */
#ifndef TOMBSTONE_BASE_TASK_H
#define TOMBSTONE_BASE_TASK_H

#include "ext/base/sqlite.h"

typedef struct Db Db;
typedef struct Block Block;

typedef struct Task {
  Db *db;
  int rc;        /* an extended result code */
  char *message; /* owned; NULL with SQLITE_NOMEM */
  Block *memory;
} Task;

/* A string that grows in a task's memory. */
typedef struct Text {
  Task *task;
  char *bytes;
  size_t length, capacity;
} Text;

static inline bool failed(const Task *task) {
  return task->rc != SQLITE_OK;
}

/* Frees the task's memory and message, and makes it ready for use again. */
void task_end(Task *task);

/* Ends `inner`, handing its error to `task`. */
void task_merge(Task *task, Task *inner);

/* Records a failure, unless one is recorded already. The message gets the project's prefix. Each
 * string is cut as by quoted_part, but for one that is given to %S. */
void task_fail(Task *task, int rc, const char *pattern, ...);
void task_out_of_memory(Task *task);

/* Forgets the failure. Returns its message, less the prefix, in the task's memory. */
const char *task_recover(Task *task);

/* The message of a failed task. */
const char *task_message(const Task *task);

/* Zeroed memory, or NULL once the task has failed. */
void *task_alloc(Task *task, size_t count, size_t size);

/* Makes room for one more item in an array that holds `count`. Returns the array, which may have
 * moved. If the task has failed, there is no room. */
void *task_grow(Task *task, void *items, int count, size_t size);

/* Appends to an array in the task's memory. */
#define PUSH(task, items, count, ...)                                                              \
  do {                                                                                             \
    (items) = task_grow(task, (void *)(items), count, sizeof(__VA_ARGS__));                        \
    if (!failed(task)) {                                                                           \
      (items)[count] = (__VA_ARGS__);                                                              \
      (count)++;                                                                                   \
    }                                                                                              \
  } while (0)

/* These return strings in the task's memory, or "" once it has failed. A pattern may have %s,
 * %.*s, %c, %d, %lld, %q, %Q, %w and %%, which mean what they do to sqlite3_mprintf; and %S for %s.
 */
const char *format(Task *task, const char *pattern, ...);
const char *copy_bytes(Task *task, const void *bytes, size_t length);

/* As copy_bytes, but NULL stays NULL. */
const char *copy_text(Task *task, const char *text);

/* As much of a user's text as a message may quote: 200 bytes, ending in "..." if there is more. */
const char *quoted_part(Task *task, const char *text);

Text text_new(Task *task);

void text_add(Text *text, const char *pattern, ...);
void text_add_bytes(Text *text, const void *bytes, size_t length);

/* Adds `separator` first, unless the text is empty. */
void text_join(Text *text, const char *separator, const char *pattern, ...);

const char *text_of(const Text *text);

#endif
