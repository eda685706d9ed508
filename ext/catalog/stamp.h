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
  FORMAT_FLAG
} Format;
extern const char *const format_names[];

typedef struct Stamp {
  const Column *column;
  Format format;
  int digits;         /* of a second, in text */
  const char *suffix; /* how text says UTC, if it does */
  const char *word;   /* what a flag is set to, or NULL for 1 */
  Value live;         /* what a restore writes when it knows no better */
  Value *others;      /* the values besides NULL that mean "live", `live` among them */
  int other_count;
  const char *live_literal, *others_literal; /* set by stamp_prepare */
} Stamp;

/* Finishes a stamp whose other fields are set. */
void stamp_prepare(Task *task, Stamp *stamp);

/* Detects how `column` is used, from its values and declaration and the options `format` and
 * `live`. What is ambiguous is an error. */
Stamp stamp_adopt(Task *task, const Shape *shape, const Column *column, Json options);

/* A value of the column, or its default, that commonly means "live" but counts as deleted here. */
Value stamp_unknown_live(Task *task, const Shape *shape, const Stamp *stamp);
const char *stamp_unknown_live_query(Task *task, const Shape *shape, const Stamp *stamp);

/* Whether the column has a way of saying "live" that the stamp does not know. */
bool stamp_is_outdated(Task *task, const Shape *shape, const Stamp *stamp);

/* The definition of a new tombstone column, after its name. */
const char *stamp_definition(Task *task, Json options);

const char *stamp_is_live(Task *task, const Stamp *stamp, const char *value);

/* NULL rather than false for a NULL value. */
const char *stamp_is_deleted(Task *task, const Stamp *stamp, const char *value);

/* The stamp for `time`, which is in ISO_PATTERN. */
const char *stamp_of_time(Task *task, const Stamp *stamp, const char *time);

/* The time of a stamp in any spelling, in ISO_PATTERN; NULL for a flag or what cannot be read. */
const char *stamp_to_time(Task *task, const Stamp *stamp, const char *value);

#endif
