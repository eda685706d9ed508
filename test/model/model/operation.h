/* One step of a round. */
#ifndef TEST_MODEL_MODEL_OPERATION_H
#define TEST_MODEL_MODEL_OPERATION_H

#include "test/model/model/world.h"

typedef enum {
  VERB_INSERT,
  VERB_REASSIGN,
  VERB_DELETE,
  VERB_HARD_DELETE,
  VERB_RESTORE,
  VERB_UNDO,
  VERB_UNDO_ACTION,
  VERB_VACUUM,
  VERB_COUNT
} Verb;

/* ROUTE_PLAIN is SQL on the table itself. */
typedef enum { ROUTE_FUNCTION, ROUTE_AGGREGATE, ROUTE_VIRTUAL, ROUTE_PLAIN, ROUTE_COUNT } Route;

typedef enum { OPTION_UNSET, OPTION_OFF, OPTION_ON } Switch;

typedef struct {
  Verb verb;
  Route route;
  int table;
  int rows[MAX_ROWS]; /* The rows it names. */
  int row_count;
  Row values;   /* Insert and reassign: the row as it is to be. */
  int slot;     /* Reassign: the reference that changes, or NONE for the primary key. */
  int deletion; /* Either undo, and the option of restore. NONE for the default. */
  Strategy strategy;
  Switch cascade;
  int skipped_table;          /* Or NONE. */
  int skipped_relation;       /* Or NONE. */
  bool names_reused_key;      /* A named row shares its key with a trashed one. */
  bool names_reused_live_key; /* And that named row is live. */
  bool parents;
  bool fail_on_key_conflict;
  bool skips_conflicts;
  bool dry_run;
  bool in_transaction;    /* In one of its own. */
  bool without_extension; /* In the connection that never loaded it. Only for ROUTE_PLAIN. */
} Operation;

static inline bool verb_undoes(Verb verb) {
  return verb == VERB_UNDO || verb == VERB_UNDO_ACTION;
}

#endif
