/* A seeded test of exact undo: under either strategy, by every route and through the application's
 * triggers, undoing the newest action must give back every marked table as it was. */
#include "test/model/common/shorten.h"
#include "test/model/exact/replay.h"
#include "test/model/exact/script.h"
#include "test/support/rounds.h"
#include "test/support/tally.h"

#include <stdio.h>

enum { DEFAULT_ROUNDS = 20, MAX_FAILURES = 3 };

typedef struct {
  const char *extension;
  TextList script;
  Verdict verdict;
} Round;

static bool still_fails(void *context) {
  Round *round = context;
  Verdict found = replay(&round->script, round->extension, true);
  if (!found.failure || !text_equal(found.failure, round->verdict.failure)) {
    verdict_clear(&found);
    return false;
  }
  verdict_clear(&round->verdict);
  round->verdict = found;
  return true;
}

static void print_failure(Round *round, uint64_t seed) {
  TextList *script = &round->script;
  do {
    while (script->count > round->verdict.steps_taken)
      sqlite3_free(script->items[--script->count]);
  } while (shorten(script, still_fails, round));
  printf("-- seed %llu: %s\n-- %s\n", (unsigned long long)seed, round->verdict.failure,
         round->verdict.detail);
  replay_print(script, round->extension);
}

int main(int argc, char **argv) {
  Settings settings = {.first_seed = 1, .rounds = DEFAULT_ROUNDS};
  if (!rounds_parse("exact", argc, argv, &settings)) return 2;
  /* Two connections share the database in memory, by way of a URI. */
  if (sqlite3_config(SQLITE_CONFIG_URI, 1) != SQLITE_OK) return 2;
  Tally tally = {0};
  Verdict total = {0};
  for (uint64_t i = 0; i < settings.rounds && tally.failed < MAX_FAILURES; i++) {
    Round round = {settings.extension, script_random(&(Random){settings.first_seed + i}), {0}};
    round.verdict = replay(&round.script, settings.extension, false);
    total.steps_taken += round.verdict.steps_taken;
    total.refused += round.verdict.refused;
    total.undone += round.verdict.undone;
    tally.passed += !round.verdict.failure;
    tally.failed += !!round.verdict.failure;
    if (round.verdict.failure) print_failure(&round, settings.first_seed + i);
    verdict_clear(&round.verdict);
    text_list_clear(&round.script);
  }
  printf("Took %zu steps, of which %ld were refused, and undid %ld actions.\n", total.steps_taken,
         total.refused, total.undone);
  return tally_report(&tally);
}
