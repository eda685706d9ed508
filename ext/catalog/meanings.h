/* What people commonly mean by the name of a tombstone column, and by its values. */
#ifndef TOMBSTONE_CATALOG_MEANINGS_H
#define TOMBSTONE_CATALOG_MEANINGS_H

#include "ext/catalog/stamp.h"

/* Conditions on a value `v` that has no affinity. */
#define LOOKS_FALSE "(v = 0 OR lower(trim(v)) IN ('0', 'f', 'false', 'n', 'no', 'off'))"
#define LOOKS_TRUE "(v = 1 OR lower(trim(v)) IN ('1', 't', 'true', 'y', 'yes', 'on'))"
#define LOOKS_BASIC_TRUE "v IN (-1, '-1')" /* but to others, it is "none" or a status */
#define LOOKS_EMPTY                                                                                \
  "(lower(trim(v)) IN ('', '-', 'null', 'nil', 'none', 'never', 'n/a', 'undefined')"               \
  " OR v GLOB '0001-01-01*' OR v GLOB '0000-00-00*' OR v GLOB '1970-01-01?00:00:00*'"              \
  " OR v GLOB '9999-12-31*')"
#define LOOKS_UNSET "(" LOOKS_FALSE " OR " LOOKS_EMPTY ")"
#define LOOKS_LIVE "(" LOOKS_UNSET " OR lower(v) IN ('active', 'live'))"

/* A smaller number is no time in any unit, but for a Julian day before the year 1. */
#define SMALLEST_TIME "1721425"

/* What it says when a flag of this name is set, or when a status is this word. */
typedef enum Meaning { MEANS_UNKNOWN, MEANS_DELETED, MEANS_LIVE, MEANS_STATUS } Meaning;
Meaning meaning_of(const char *name);

bool value_looks(Task *task, Value value, const char *condition);

/* A table of the column's values, as `v`, to follow FROM. */
const char *values_of(Task *task, const Shape *shape, const Column *column);

/* The commonest of them that meets the condition, or NULL. */
Value commonest_value(Task *task, const Shape *shape, const Column *column, const char *condition);

/* The column's default, or NULL if it has none or it is no constant. */
Value constant_default(Task *task, const Column *column);

/* Whether `value` counts as deleted only because it was not there when the column was adopted. */
const char *stamp_may_mean_live(Task *task, const Stamp *stamp, const char *value);

/* Whether the table's options say "live": null. */
bool null_alone_is_live(Json options);

/* Format 1 took the set rows of a column such as is_active for deleted, without the user's word. */
bool flag_may_be_inverted(const Stamp *stamp, Json options);

/* And in a status, it took every value but the live one for deleted. Whether that is several. */
bool status_may_be_misread(Task *task, const Shape *shape, const Stamp *stamp);

#endif
