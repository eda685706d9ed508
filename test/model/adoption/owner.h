/* The owner of the table `t`, who knows the truth about each row. After a failure, nothing runs. */
#ifndef TEST_MODEL_ADOPTION_OWNER_H
#define TEST_MODEL_ADOPTION_OWNER_H

#include "test/model/adoption/column.h"
#include "test/support/text.h"

enum { MAX_ROWS = 40 };

typedef enum { ROW_LIVE, ROW_DELETED, ROW_PURGED } RowState;

typedef struct {
  RowState state;
  sqlite3_int64 deleted_at; /* In Unix seconds. */
} Row;

typedef struct {
  Random random;
  sqlite3 *db;
  Column column;
  Row rows[MAX_ROWS]; /* A row's id is its index. */
  int row_count;
  bool told_all;    /* The options said all there is to say, so every answer must be exact. */
  bool refused;     /* The first try at adopting it was. */
  bool showed_live; /* At adoption, a default or a row had a live value. */
  bool showed_deleted;
  TextList history;
  char *failure;
} Owner;

/* These take over `message` or `sql`, which come from text_format. */
void owner_fail(Owner *owner, char *message);
bool owner_try(Owner *owner, char *sql);
bool owner_run(Owner *owner, char *sql);   /* An error is a failure. */
char *owner_read(Owner *owner, char *sql); /* The first value, for the caller to sqlite3_free. */
bool owner_holds(Owner *owner, char *condition);

int owner_count(const Owner *owner, RowState state);

/* A whole hour, or day if the column keeps no more, of the years before 2025. */
sqlite3_int64 owner_past_time(Owner *owner);

/* Draws what the application would write for a row in this state: its truth, and an SQL literal. */
char *owner_draw_value(Owner *owner, RowState state, Row *row);

/* Adds a row, and takes over the literal `value`. If that is NULL, the default applies. */
void owner_insert(Owner *owner, Row row, char *value);
void owner_insert_random(Owner *owner, RowState state);

void owner_clear(Owner *owner);

#endif
