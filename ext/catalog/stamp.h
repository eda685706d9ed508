/* A tombstone column: which values mean "live", how a time is written in it, and how it is read.
 * The functions return SQL expressions over `value`, itself an expression. */
#ifndef TOMBSTONE_CATALOG_STAMP_H
#define TOMBSTONE_CATALOG_STAMP_H

#include "ext/base/shape.h"

typedef enum Format {
  FORMAT_ISO,
  FORMAT_SQL,
  FORMAT_UNIX,
  FORMAT_UNIX_MS,
  FORMAT_JULIAN,
  FORMAT_FLAG,
  FORMAT_UNIX_US,
  FORMAT_UNIX_NS,
  FORMAT_TICKS,
  FORMAT_APPLE
} Format;
extern const char *const format_names[];

typedef struct Stamp {
  const Column *column;
  Format format;
  int digits;         /* of a second, in text */
  const char *suffix; /* how text says UTC, if it does */
  Value mark;         /* what a flag is set to, or NULL for 1 */
  Value live;         /* what a restore writes when it knows no better */

  /* The values besides NULL that mean live; or, with `lists_deleted`, all that do not. */
  Value *listed;
  int listed_count;
  bool lists_deleted;

  /* The range of the implausible numbers that the column held when the user named its format. */
  Int64 vouched_from, vouched_to;

  const char *live_literal, *mark_literal, *listed_literal; /* set by stamp_prepare */
} Stamp;

/* Finishes a stamp whose other fields are set. */
void stamp_prepare(Task *task, Stamp *stamp);

/* Whether NULL is the only value that means live. If not, a deleted row's own is recorded. */
static inline bool only_null_is_live(const Stamp *stamp) {
  return !stamp->listed_count;
}

static inline bool stamp_is_number(const Stamp *stamp) {
  return stamp->format > FORMAT_SQL && stamp->format != FORMAT_FLAG;
}

const char *stamp_is_live(Task *task, const Stamp *stamp, const char *value);

/* NULL rather than false for a NULL value. */
const char *stamp_is_deleted(Task *task, const Stamp *stamp, const char *value);

/* The stamp for `time`, which is in ISO_PATTERN. */
const char *stamp_of_time(Task *task, const Stamp *stamp, const char *time);

/* The time of a stamp in any spelling, in ISO_PATTERN; NULL for a flag, for an implausible number,
 * and for what cannot be read. */
const char *stamp_to_time(Task *task, const Stamp *stamp, const char *value);

/* The same in two steps, of which the second is the same for every format but a flag. Without
 * `any_zone` it is shorter, and reads only the zones that SQLite does. */
const char *stamp_in_common_units(Task *task, const Stamp *stamp, const char *value);
const char *common_stamp_to_time(Task *task, const char *value, bool any_zone);

/* The time of a number that the user has vouched for, however implausible; otherwise NULL. */
const char *stamp_vouched_time(Task *task, const Stamp *stamp, const char *value);

/* The Format that a number's size suggests. */
const char *number_format(Task *task, const char *value);

#endif
