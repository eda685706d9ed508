/* The ways in which applications write a time, and the values that they write for "not deleted". */
#ifndef TEST_MODEL_ADOPTION_SPELLING_H
#define TEST_MODEL_ADOPTION_SPELLING_H

#include "test/support/random.h"

enum { HOUR = 3600, DAY = 24 * HOUR };

typedef struct {
  const char *format; /* The option that names it, or NULL if none does. */
  const char *sql;    /* An expression of `t`, the Unix seconds, that gives an SQL literal. */
  const char *const *sentinels; /* Live values in JSON, up to a NULL. */
  bool whole_days;
} Spelling;

const Spelling *spelling_random(Random *random);

/* A value that means live beside such times, in JSON. */
const char *spelling_live_value(const Spelling *spelling, Random *random);

/* Whether the reference promises to know this value for live, without having seen it. */
bool spelling_is_well_known(const char *live_value);

#endif
