/* The two databases under comparison.
 *
 * The subject has the extension. The reference is plain SQLite: there, t_live, t_all and t_trash
 * are ordinary tables with no key or index, so the same SQL runs on both. They are refilled from
 * t_model, which has t's key, and from `deleted`, which lists the deleted rows' tags. */
#ifndef TEST_MODEL_DIFFERENTIAL_PAIR_H
#define TEST_MODEL_DIFFERENTIAL_PAIR_H

#include "test/model/differential/answer.h"
#include "test/model/differential/schema.h"

typedef struct {
  uint64_t seed;
  Random random;
  Table tables[TABLE_COUNT];
  sqlite3 *subject;
  sqlite3 *reference;
  TextList history; /* The subject's writes, with which to replay a failure. */
  int last_tag;
  long comparisons;
  bool failed; /* Once set, the functions here do nothing. */
} Pair;

/* Reports the first failure, with the seed and the history. `sql` is the statement at fault. */
void pair_fail(Pair *pair, const char *sql, const char *problem);

/* These run SQL that must succeed, and free it. */
void pair_run_subject(Pair *pair, char *sql);
void pair_run_reference(Pair *pair, char *sql);

/* Fails unless both databases give the same answer. */
void pair_compare(Pair *pair, const Query *query);

#endif
