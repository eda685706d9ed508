/* One run of an operation without a cut: what it wrote, and the states that it committed. */
#ifndef TEST_FAULT_POWER_HISTORY_H
#define TEST_FAULT_POWER_HISTORY_H

#include "test/fault/common/blog.h"
#include "test/fault/power/operations.h"
#include "test/fault/power/recorder.h"

typedef struct {
  const char *journal_mode;
  const char *synchronous;
  bool durable; /* SQLite promises that a commit outlasts a cut once it has returned */
} Mode;

typedef struct {
  TextList contents;
  size_t moment; /* how many events there had been when its commit returned */
} State;

typedef struct {
  const Operation *operation;
  const Mode *mode;
  Recording recording;
  State *states; /* before, after each chunk of a purge, and after */
  size_t state_count;
  TextList undone; /* the user's rows, once the operation has ended and the trash is undone */
} History;

typedef enum {
  FOUND_BEFORE,
  FOUND_CHUNK,
  FOUND_AFTER,
  FOUND_CORRUPT,
  FOUND_HALF_DONE,
  FOUND_COMMIT_LOST,
  FINDINGS
} Finding;

/* Makes the blog. `format_1` is the path of that format's fixture. */
void histories_prepare(const char *format_1);

History history_record(const Operation *operation, const Mode *mode);
void history_clear(History *history);

/* Says what the file holds that a cut at this moment has left. `db` is a new, plain connection. */
Finding history_examine(const History *history, sqlite3 *db, size_t moment);

/* Loads the extension, finishes a purge, undoes all that the trash holds, and expects the rows of
 * the run without a cut. */
void history_expect_undoable(const History *history, sqlite3 *db);

#endif
