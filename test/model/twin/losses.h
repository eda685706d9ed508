/* The rows that the twin has lost. The preupdate hook tells of them, since it sees what REPLACE
 * removes, and since a trigger would change how the twin behaves. */
#ifndef TEST_MODEL_TWIN_LOSSES_H
#define TEST_MODEL_TWIN_LOSSES_H

#include "test/model/twin/difference.h"
#include "test/model/twin/schema.h"

typedef struct {
  char *row;     /* As it last stood. */
  char *earlier; /* As the statement found it, or NULL if the statement made it. */
  char *key;
  long updates;   /* The count of them when its statement began. */
  int depth;      /* Of triggers and foreign key actions. */
  bool just_left; /* No row has been written at its depth since, so a REPLACE may be under way. */
  bool optional;  /* The trash need not have it: a REPLACE overwrote it under the same key. */
} Loss;

typedef struct {
  const Schema *schema;
  Loss *items;
  size_t count;
  size_t settled;   /* Those of earlier statements. */
  size_t committed; /* Those of earlier transactions. */
  long updates;     /* Of rows, ever. */
  long settled_updates;
  bool unreadable;
  bool may_stop; /* As in Scenario. */
} Losses;

bool losses_can_watch(void);

/* `losses` must stay in place until `twin` is closed. */
void losses_watch(Losses *losses, sqlite3 *twin);

/* After each statement, with the twin's rows before and after it. Returns how many it lost. */
long losses_settle(Losses *losses, bool failed, const TextList *before, const TextList *after);

/* After a statement that leaves no transaction open. */
void losses_end_transaction(Losses *losses, bool rolled_back);

/* The trash must hold each loss once, and nothing else. */
void losses_compare(const Losses *losses, const TextList *trash, const char *sql,
                    Difference *difference);

void losses_clear(Losses *losses);

#endif
