/* A column that an application already uses to mark deleted rows, and what it means by it. */
#ifndef TEST_MODEL_ADOPTION_COLUMN_H
#define TEST_MODEL_ADOPTION_COLUMN_H

#include "test/model/adoption/spelling.h"

typedef enum { KIND_FLAG, KIND_STATUS, KIND_TIME } Kind;

enum { MAX_LIVE_VALUES = 4 };

/* Values are in JSON, as the options take them. */
typedef struct {
  Kind kind;
  const char *name;
  bool neutral_name; /* It does not say which way a flag goes. */
  const char *type;
  bool not_null;
  const char *default_value; /* NULL if there is none. */
  const char *live[MAX_LIVE_VALUES];
  size_t live_count;
  const char *deleted;      /* Of a flag or a status. */
  const Spelling *spelling; /* Of a time. */
} Column;

Column column_random(Random *random);

bool column_defaults_to_live(const Column *column);

/* The caller releases these with sqlite3_free. */
char *column_definition(const Column *column);
char *column_literal(const char *json);

#endif
