/* What can differ between the marked database and its twin, and what of that is excused. */
#ifndef TEST_MODEL_TWIN_DIFFERENCE_H
#define TEST_MODEL_TWIN_DIFFERENCE_H

#include "test/model/twin/scenario.h"

typedef enum {
  ASPECT_SETUP,
  ASPECT_REFUSED,
  ASPECT_ACCEPTED,
  ASPECT_ERROR,
  ASPECT_TRANSACTION,
  ASPECT_CONTENTS,
  ASPECT_RETURNED,
  ASPECT_CHANGES,
  ASPECT_LAST_ROWID,
  ASPECT_AUDIT,
  ASPECT_AUDIT_ORDER,
  ASPECT_NOT_IN_TRASH,
  ASPECT_TRASHED_VALUES,
  ASPECT_EXTRA_IN_TRASH,
  ASPECT_UNDO
} Aspect;

typedef struct {
  char *kind;   /* NULL if there is none. Differences of one kind read alike, and are counted. */
  char *detail; /* Lines of SQL comments. */
  size_t steps_taken;
} Difference;

/* Fills `difference`, unless it is filled already. `message` is the error that sets the kind apart,
 * or "". It takes over `twin` and `marked`, which say what each database had. */
void difference_note(Difference *difference, Aspect aspect, const char *sql, const char *message,
                     char *twin, char *marked);

bool refusal_is_intended(const char *message, const Scenario *scenario);
bool difference_is_excused(Aspect aspect, const char *sql, const char *twin_error);

void difference_clear(Difference *difference);

#endif
