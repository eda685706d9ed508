/* What the database shows of every row. */
#ifndef TEST_MODEL_MODEL_SIGHT_H
#define TEST_MODEL_MODEL_SIGHT_H

#include "test/model/model/world.h"

/* Stands for a value of the wrong type or spelling. */
enum { GARBLED = -2 };

typedef struct {
  RowState state;
  int table;
  int key;
  int rowid; /* `_key`, in a table without a primary key. */
  int slug;
  int log_id;
  int references[MAX_RELATIONS]; /* By slot. */
} SeenRow;

typedef struct {
  SeenRow rows[MAX_ROWS];
  int deletion_ids[MAX_DELETIONS]; /* In the log, oldest first, since the previous sight. */
  int deletion_count;
  int first_log_id; /* Of those and the hard deletions. */
  int last_log_id;
  uint64_t digest; /* Of every stored table, the extension's own too. */
} Sight;

#endif
