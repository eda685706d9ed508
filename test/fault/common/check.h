/* Expectations, counted for the closing line. A failed one is printed, and the program goes on. */
#ifndef TEST_FAULT_COMMON_CHECK_H
#define TEST_FAULT_COMMON_CHECK_H

#include "test/support/database.h"

/* Starts a test, which passes unless an expectation fails before the next one starts. A `format`
 * is one for sqlite3_mprintf. */
void test_begin(const char *format, ...);
bool test_failed(void);

/* Prints the closing line, and returns the exit status. */
int tests_report(void);

/* Each returns whether the expectation held. */
bool expect(bool holds, const char *format, ...);
bool expect_ok(sqlite3 *db, const char *sql);

/* The first column of the rows, joined by commas. */
bool expect_answer(sqlite3 *db, const char *sql, const char *answer);

/* Fails with this primary code, and a message that has `part` in it. */
bool expect_error(sqlite3 *db, const char *sql, int code, const char *part);

bool expect_same(const TextList *expected, const TextList *actual, const char *what);

/* integrity_check and foreign_key_check find nothing. */
bool expect_sound(sqlite3 *db);

bool expect_closes(sqlite3 *db);

/* For steps without which the tests cannot go on: a failure ends the process. */
_Noreturn void give_up(const char *what);

static inline void insist(bool holds, const char *what) {
  if (!holds) give_up(what);
}

void must_run(sqlite3 *db, const char *sql);

#endif
