/* The model's rules: what an operation must do. They know nothing of SQL. */
#ifndef TEST_MODEL_MODEL_RULES_H
#define TEST_MODEL_MODEL_RULES_H

#include "test/model/model/operation.h"
#include "test/model/model/sight.h"

typedef struct {
  int matched;
  int waiting;
  int skipped;
  int tables[MAX_TABLES];
  int destroyed[MAX_TABLES];
} Counts;

typedef struct {
  const char *refusal; /* Why it must be refused, or NULL. */
  const char *excuse;  /* Part of a message with which it may be refused all the same, or NULL. */
  Counts counts;
  bool frees_key;                /* A deleted row gives its key to the written one. */
  int renumbered_from[MAX_ROWS]; /* A row's former key, or 0. */
} Prediction;

/* Where the rules leave a choice (a new key, a log id, one holder of several), the model takes the
 * one in `after`, provided that the rules allow it. */
typedef struct {
  World *world;
  const Operation *operation;
  const Sight *before;
  const Sight *after;
  Prediction *prediction;
  int deletions_made;
} Step;

/* Changes `world`, which is of no further use if the prediction is a refusal. */
void rules_apply(World *world, const Operation *operation, const Sight *before, const Sight *after,
                 Prediction *prediction);

void rules_write(Step *step);
void rules_delete(Step *step, const int *rows, int count);

/* Moves a stamped row to the trash with its stamped descendants. Each stays with its deletion. */
void rules_free_key(Step *step, int holder);

void rules_restore(Step *step, const int *rows, int count);

/* Each has a flag for every row. */
typedef struct {
  const bool *arriving;
  const bool *reviving;
  const bool *waiting;
} Returning;

/* Marks the rows whose key or slug is taken, with what hangs beneath them. */
void rules_skip(Step *step, const Edges *edges, Returning returning, bool *skipped);

/* Puts the trashed rows among `arriving` back in their tables, stamped, and mends keys and links.
 * The rows among `reviving` then become live. */
void rules_return(Step *step, const bool *arriving, const bool *reviving);

#endif
