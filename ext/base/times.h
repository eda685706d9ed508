/* Times and durations, as people type them. `what` names the option in a message. */
#ifndef TOMBSTONE_BASE_TIMES_H
#define TOMBSTONE_BASE_TIMES_H

#include "ext/base/value.h"

/* The strftime pattern of the times that we store. They sort as text. */
#define ISO_PATTERN "'%Y-%m-%dT%H:%M:%fZ'"

/* A number that reads as a time before 2000 or after 2200 is more likely something else. */
#define FIRST_PLAUSIBLE_SECOND 946684800LL
#define LAST_PLAUSIBLE_SECOND 7258118400LL

/* Months have no fixed length, so they are counted apart. */
typedef struct Duration {
  Int64 months, milliseconds;
} Duration;

/* Text such as "1 year, 6 months", or in ISO 8601, P1Y6M. */
Duration duration_read(Task *task, const char *text, const char *what);

/* Text such as 2026-01-31 or 2026-01-31 10:30 +01:00, "now", or a plausible Unix time in any
 * unit. A time without an offset is UTC. Returns it in ISO_PATTERN. */
const char *time_read(Task *task, Value value, const char *what);

/* The same, or a duration, which counts back from now and may end in "ago". */
const char *time_or_age_read(Task *task, Value value, const char *what);

/* Both are in ISO_PATTERN. */
const char *time_now(Task *task);
const char *time_before(Task *task, const char *time, Duration duration);

#endif
