/* A seeded differential test: the three virtual tables must answer every query as plain tables
 * that hold the same rows do. Each round has its own seed, schema and pair of databases. */
#include "test/model/differential/query.h"
#include "test/model/differential/write.h"
#include "test/support/database.h"
#include "test/support/rounds.h"
#include "test/support/tally.h"

#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_ROUNDS = 200, STEPS_PER_ROUND = 150, WRITE_PERCENT = 8, MAX_FAILURES = 3 };

/* Two of SQLite's optimizations give wrong answers on plain tables too, when collations are mixed:
 * transitive constraints and Bloom filters. These are their bits. */
enum { FAULTY_OPTIMIZATIONS = 0x80 | 0x80000 };

static sqlite3 *open_memory(Pair *pair, const char *extension) {
  char *error = NULL;
  sqlite3 *db = database_open(":memory:", &(OpenOptions){.extension = extension}, &error);
  if (!db) pair_fail(pair, "-- open", error);
  if (db) sqlite3_test_control(SQLITE_TESTCTRL_OPTIMIZATIONS, db, FAULTY_OPTIMIZATIONS);
  /* SQLite 3.38.2 loses rows of plain tables in a partial automatic index under a LEFT JOIN. */
  if (db && sqlite3_libversion_number() < 3039000 &&
      database_run(db, "PRAGMA automatic_index = OFF") != SQLITE_OK) {
    pair_fail(pair, "-- open", sqlite3_errmsg(db));
  }
  sqlite3_free(error);
  return db;
}

static void create_tables(Pair *pair) {
  static const char *const names[TABLE_COUNT] = {"t", "u", "unmarked"};
  /* The reference should take the plainest route to its answers. */
  pair_run_reference(pair, text_format("PRAGMA automatic_index = OFF;"
                                       "CREATE TABLE deleted(tag INTEGER PRIMARY KEY)"));
  for (int i = 0; i < TABLE_COUNT && !pair->failed; i++) {
    Strategy strategy = random_chance(&pair->random, 60) ? STRATEGY_SOFT : STRATEGY_TRASH;
    if (i == TABLE_COUNT - 1) strategy = STRATEGY_UNMARKED;
    pair->tables[i] = table_random(&pair->random, names[i], strategy);
    write_new_table(pair, &pair->tables[i]);
  }
  if (random_chance(&pair->random, 25)) pair_run_subject(pair, text_format("ANALYZE"));
}

static void take_step(Pair *pair) {
  if (random_chance(&pair->random, WRITE_PERCENT)) {
    write_random(pair, &pair->tables[random_below(&pair->random, TABLE_COUNT - 1)]);
    return;
  }
  Query query = query_random(&pair->random, pair->tables);
  pair_compare(pair, &query);
  sqlite3_free(query.sql);
}

static void close_database(Pair *pair, sqlite3 *db) {
  if (sqlite3_close(db) != SQLITE_OK) pair_fail(pair, "-- close", sqlite3_errmsg(db));
}

/* Returns how many statements it compared. */
static long run_round(const char *extension, uint64_t seed, Tally *tally) {
  Pair pair = {.seed = seed, .random = {seed}};
  pair.subject = open_memory(&pair, extension);
  pair.reference = open_memory(&pair, NULL);
  create_tables(&pair);
  for (int step = 0; step < STEPS_PER_ROUND && !pair.failed; step++)
    take_step(&pair);
  close_database(&pair, pair.subject);
  close_database(&pair, pair.reference);
  text_list_clear(&pair.history);
  tally->passed += !pair.failed;
  tally->failed += pair.failed;
  return pair.comparisons;
}

int main(int argc, char **argv) {
  Settings settings = {.first_seed = 1, .rounds = DEFAULT_ROUNDS};
  if (!rounds_parse("differential", argc, argv, &settings)) return 2;
  Tally tally = {0};
  long comparisons = 0;
  for (uint64_t i = 0; i < settings.rounds && tally.failed < MAX_FAILURES; i++) {
    comparisons += run_round(settings.extension, settings.first_seed + i, &tally);
  }
  printf("Compared %ld statements with plain tables.\n", comparisons);
  return tally_report(&tally);
}
