/* Random tables, named t0, t1 and so on. All have the same columns, under different constraints. */
#ifndef TEST_MODEL_TWIN_SCHEMA_H
#define TEST_MODEL_TWIN_SCHEMA_H

#include "test/model/twin/options.h"
#include "test/support/text.h"

/* `tag` tells a row from all others, and never changes. `p` and `q` may refer to parents. */
#define COLUMNS "tag, id, a, b, c, p, q, note"
/* Only triggers write to these. */
#define KEPT_COLUMNS "uuid, touched, latest, n"
enum {
  COLUMN_TAG = 0,
  COLUMN_ID = 1,
  COLUMN_A = 2,
  COLUMN_C = 4,
  COLUMN_P = 5,
  COLUMN_Q = 6,
  COLUMN_COUNT = 8
};
enum { MAX_TABLES = 4, PARENT_COLUMNS = 2, MAX_TARGETS = 8, NO_PARENT = -1 };

typedef enum {
  KEY_INTEGER,   /* `id` is the rowid. */
  KEY_NATURAL,   /* `id`, which is not. */
  KEY_COMPOSITE, /* `id` and `a`. */
  KEY_NONE
} KeyShape;

typedef struct {
  KeyShape key;
  bool without_rowid;
  bool null_keys;
  bool unique_a;
  bool generated;
  int parents[PARENT_COLUMNS];
  const char *parent_columns[PARENT_COLUMNS];
  const char *targets[MAX_TARGETS]; /* What an upsert may name. */
  int target_count;
} Table;

typedef struct {
  Table tables[MAX_TABLES];
  int table_count;
  bool has_cycle; /* Over one table or several. */
  bool text_keys; /* Natural keys are TEXT, as are their foreign keys: SQLite mishandles a mix. */
  bool any_order; /* Cascades may go round a cycle: see schema_random. */
} Schema;

/* Adds the statements that create it to `definitions`. */
Schema schema_random(Draw *draw, TextList *definitions);

#endif
