/* Running SQL on the two databases, and reporting where they differ. */
#include "test/model/differential/pair.h"

#include "test/support/database.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_parameters(const char *sql) {
  for (const char *mark = strchr(sql, '?'); mark; mark = strchr(mark + 1, '?')) {
    long number = strtol(mark + 1, NULL, 10);
    printf(".parameter set ?%ld \"%s\"\n", number, LITERALS[number - 1]);
  }
}

static void print_statement(const char *sql) {
  print_parameters(sql);
  printf("%s;\n", sql);
}

void pair_fail(Pair *pair, const char *sql, const char *problem) {
  if (pair->failed) return;
  pair->failed = true;
  printf("FAILED: repeat with --seed %" PRIu64 " --count 1, or in the shell with:\n", pair->seed);
  for (size_t i = 0; i < pair->history.count; i++)
    print_statement(pair->history.items[i]);
  printf("-- The statement at fault:\n");
  print_statement(sql);
  printf("  %s\n", problem);
}

void pair_run_subject(Pair *pair, char *sql) {
  if (!pair->failed && database_run(pair->subject, "%s", sql) != SQLITE_OK) {
    pair_fail(pair, sql, sqlite3_errmsg(pair->subject));
  }
  text_list_take(&pair->history, sql);
}

void pair_run_reference(Pair *pair, char *sql) {
  if (!pair->failed && database_run(pair->reference, "%s", sql) != SQLITE_OK) {
    pair_fail(pair, sql, sqlite3_errmsg(pair->reference));
  }
  sqlite3_free(sql);
}

void pair_compare(Pair *pair, const Query *query) {
  if (pair->failed) return;
  TextList expected = {0};
  TextList actual = {0};
  if (answer_fetch(pair->reference, query, &expected) != SQLITE_OK) {
    pair_fail(pair, query->sql, "the test is at fault: plain SQLite refuses this");
    printf("  %s\n", sqlite3_errmsg(pair->reference));
  } else if (answer_fetch(pair->subject, query, &actual) != SQLITE_OK) {
    pair_fail(pair, query->sql, sqlite3_errmsg(pair->subject));
  } else if (!text_list_equal(&expected, &actual)) {
    pair_fail(pair, query->sql, "the answer differs from that of plain tables");
    text_list_print_difference(&expected, &actual);
  }
  pair->comparisons++;
  text_list_clear(&expected);
  text_list_clear(&actual);
}
