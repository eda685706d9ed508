/* SQL for jobs. Any error fails the job. In all SQL, $ROWS stands for the size of the data. */
#ifndef TEST_BENCH_SCRIPT_H
#define TEST_BENCH_SCRIPT_H

#include "test/bench/job.h"

#include <stdint.h>

typedef struct {
  sqlite3 *handle;
  long rows;
} Db;

/* Any number of statements, prepared once. */
typedef struct {
  sqlite3_stmt **statements;
  size_t count;
} Script;

/* Sums up rows: their types and bytes, and their order if the statement has an ORDER BY. */
typedef struct {
  uint64_t hash;
  long rows;
} Answer;

/* Opens with foreign keys on and synchronous off. `extension` may be NULL. */
Db db_open(const char *path, const char *extension, long rows);
void db_close(Db db);
void db_run(Db db, const char *sql);
sqlite3_int64 db_integer(Db db, const char *sql);
Answer db_answer(Db db, const char *sql);

Script script_prepare(Db db, const char *sql);
void script_free(Script script);

/* Runs the statements with `key` as ?1, and fetches every value of every row. It adds them to
 * `answer` unless that is NULL, as it is in a timed run. */
void script_run(Script script, sqlite3_int64 key, Answer *answer);

/* Returns `text` with `number` for each `mark`. Release it with sqlite3_free. */
char *fill_in(const char *text, const char *mark, long number);

#endif
