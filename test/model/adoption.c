/* A seeded test of adopting a column, from its owner's view: however little Tombstone is told, it
 * must not destroy a row that the owner calls live or unexpired. Each round has its own seed. */
#include "test/model/adoption/adopt.h"
#include "test/model/adoption/steps.h"
#include "test/support/database.h"
#include "test/support/rounds.h"
#include "test/support/tally.h"

#include <stdio.h>

enum { DEFAULT_ROUNDS = 300, STEPS_PER_ROUND = 12, MAX_PRINTED = 3, MAX_LISTED = 40 };

static void run_round(Owner *owner, const char *extension) {
  char *error = NULL;
  owner->db = database_open(":memory:", &(OpenOptions){.extension = extension}, &error);
  if (!owner->db) {
    owner_fail(owner, error);
    return;
  }
  owner->column = column_random(&owner->random);
  if (adopt_new_table(owner)) {
    for (int step = 0; step < STEPS_PER_ROUND && !owner->failure; step++)
      step_random(owner);
    step_purge_all(owner);
  }
  if (sqlite3_close(owner->db) != SQLITE_OK) owner_fail(owner, text_format("it does not close"));
}

static void print_failure(const Owner *owner, uint64_t seed, long earlier) {
  if (earlier >= MAX_LISTED) return;
  printf("-- seed %llu: %s\n", (unsigned long long)seed, owner->failure);
  for (size_t i = 0; earlier < MAX_PRINTED && i < owner->history.count; i++)
    printf("%s;\n", owner->history.items[i]);
}

int main(int argc, char **argv) {
  Settings settings = {.first_seed = 1, .rounds = DEFAULT_ROUNDS};
  if (!rounds_parse("adoption", argc, argv, &settings)) return 2;
  Tally tally = {0};
  long guessed = 0;
  long refused = 0;
  for (uint64_t i = 0; i < settings.rounds; i++) {
    Owner owner = {.random = {settings.first_seed + i}};
    run_round(&owner, settings.extension);
    if (owner.failure) print_failure(&owner, settings.first_seed + i, tally.failed);
    tally.passed += !owner.failure;
    tally.failed += !!owner.failure;
    refused += owner.refused;
    guessed += !owner.refused && !owner.told_all;
    owner_clear(&owner);
  }
  printf("Without all their options, %ld columns were adopted and %ld refused.\n", guessed,
         refused);
  return tally_report(&tally);
}
