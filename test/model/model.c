/* A seeded model test: random deletes, restores and undos on random schemas must do what a simple
 * model in memory does. Each round has its own seed, schema and database. */
#include "test/model/model/round.h"
#include "test/support/rounds.h"
#include "test/support/tally.h"

#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_ROUNDS = 8, MAX_FAILURES = 3 };

static void print_statistics(const Statistics *statistics) {
  static const char *const verbs[VERB_COUNT] = {"insert",  "reassign", "delete",      "hard delete",
                                                "restore", "undo",     "undo action", "vacuum"};
  long total = 0;
  printf("%-16s%16s%16s%16s%16s\n", "accepted/refused", "function", "aggregate", "virtual table",
         "plain SQL");
  for (Verb verb = 0; verb < VERB_COUNT; verb++) {
    printf("%-16s", verbs[verb]);
    for (Route route = 0; route < ROUTE_COUNT; route++) {
      long accepted = statistics->accepted[verb][route];
      long refused = statistics->refused[verb][route];
      char *cell = accepted + refused ? text_format("%ld/%ld", accepted, refused) : NULL;
      printf("%16s", cell ? cell : "-");
      sqlite3_free(cell);
      total += accepted + refused;
    }
    printf("\n");
  }
  printf("Compared %ld operations with the model, which left %ld refusals open.\n", total,
         statistics->excused);
  printf("%ld rows waited, %ld were skipped, %ld were renumbered and %ld gave up their key.\n",
         statistics->waiting_rows, statistics->skipped_rows, statistics->renumbered_rows,
         statistics->freed_keys);
  printf("Checked invariant (a) on %ld deletions and %ld actions, and (b) %ld times.\n",
         statistics->newest_undone, statistics->actions_undone, statistics->all_undone);
}

int main(int argc, char **argv) {
  Settings settings = {.first_seed = 1, .rounds = DEFAULT_ROUNDS};
  if (!rounds_parse("model", argc, argv, &settings)) return 2;
  if (sqlite3_config(SQLITE_CONFIG_URI, 1) != SQLITE_OK) {
    (void)fputs("model: cannot enable URI file names\n", stderr);
    return 2;
  }
  /* Counting memory takes a lock for each allocation. */
  if (sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) != SQLITE_OK) return 2;
  Tally tally = {0};
  Statistics statistics = {0};
  for (uint64_t i = 0; i < settings.rounds && tally.failed < MAX_FAILURES; i++) {
    bool passed = round_run(settings.extension, settings.first_seed + i, &statistics);
    tally.passed += passed;
    tally.failed += !passed;
  }
  print_statistics(&statistics);
  return tally_report(&tally);
}
