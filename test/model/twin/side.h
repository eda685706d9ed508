/* One connection of a round, and what it answers. */
#ifndef TEST_MODEL_TWIN_SIDE_H
#define TEST_MODEL_TWIN_SIDE_H

#include "test/model/twin/scenario.h"

typedef enum { ROLE_TWIN, ROLE_TWIN_WITH_TRIGGERS, ROLE_MARKED, ROLE_TRASH_READER } Role;

typedef struct {
  sqlite3 *db;
  sqlite3_stmt *tables[MAX_TABLES]; /* NULL for one that shrinking took out. */
  sqlite3_stmt *audit;
  char *trouble; /* The first error in setting up or reading, which no scenario should cause. */
} Side;

typedef struct {
  int code;
  char *message; /* Empty after success. */
  TextList returned;
  int changes;
  sqlite3_int64 last_rowid;
  bool in_transaction;
  TextList rows; /* Of all tables, afterwards. */
  TextList audit;
} Outcome;

/* What an undo does not take back. It may also bring up to date an AUTOINCREMENT counter that
 * OR FAIL has left behind. */
typedef struct {
  TextList statements;
  sqlite3_int64 last_rowid;
} Bookmark;

/* The twin and the marked side create their database. The reader joins the marked one, since only
 * the extension can show the trash, and the marked side may not have it loaded. */
Side side_open(Role role, const Scenario *scenario, const Options *options);

Outcome side_run(Side *side, const char *sql);
Bookmark side_bookmark(Side *side);
void side_rewind(Side *side, Bookmark *bookmark); /* Clears it. */
bool side_has_orphans(Side *side);
bool side_is_corrupt(Side *side);
void side_sync(Side *side);
void side_read_tables(Side *side, TextList *rows);

/* Leaves `trouble` for the caller to sqlite3_free. */
void side_close(Side *side);

void outcome_clear(Outcome *outcome);

#endif
