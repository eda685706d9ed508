/* Corpus mode: runs a file that was written for plain tables through the extension.
 *
 * Each table is marked as it is created, and a temporary view of the same name hides it. The view
 * selects the file's columns from the _live table, so queries run as written and SELECT * does not
 * show the tombstone column. Writes are redirected to the _live table.
 *
 * With `hides`, hide_deleted makes the views instead, and the file's own views are stored ones. */
#ifndef TEST_RUNNER_CORPUS_H
#define TEST_RUNNER_CORPUS_H

#include "test/support/text.h"

typedef struct {
  char *name;
  char *columns; /* The file's own, quoted and joined by commas. */
  bool has_decoys;
} CorpusTable;

/* Starts as {0}, but for `hides`. */
typedef struct {
  bool hides;
  CorpusTable *tables;
  size_t table_count;
  long queries;
  sqlite3_int64 decoys; /* How many were ever planted. */
} Corpus;

/* These return NULL, or a message for the caller to sqlite3_free. */

/* Readies the tables for a statement, and replaces `*sql` by what must run in its place. */
char *corpus_before_statement(Corpus *corpus, sqlite3 *db, char **sql);

/* Marks the table that a successful statement created, if any. */
char *corpus_after_statement(Corpus *corpus, sqlite3 *db, const char *sql);

/* Sees to it that every table holds decoys. */
char *corpus_before_query(Corpus *corpus, sqlite3 *db);

void corpus_clear(Corpus *corpus);

#endif
