/* A seeded twin test: an application must not notice that its tables are marked `trash`. Each round
 * draws a schema and statements, and runs them on a marked database and on an unmarked twin. */
#include "test/model/twin/losses.h"
#include "test/model/twin/replay.h"
#include "test/model/twin/shrink.h"
#include "test/support/tally.h"

#include <stdio.h>

enum { MAX_KINDS = 200, SEEDS_SHOWN = 10 };

typedef struct {
  char *kind;
  long rounds;
  uint64_t seeds[SEEDS_SHOWN];
} KindCount;

typedef struct {
  KindCount kinds[MAX_KINDS];
  size_t kind_count;
  Progress progress;
  Tally tally;
} Findings;

/* Returns whether it is the first of its kind. */
static bool count_kind(Findings *findings, const char *kind, uint64_t seed) {
  for (size_t i = 0; i < findings->kind_count; i++) {
    KindCount *count = &findings->kinds[i];
    if (!text_equal(count->kind, kind)) continue;
    if (count->rounds < SEEDS_SHOWN) count->seeds[count->rounds] = seed;
    count->rounds++;
    return false;
  }
  if (findings->kind_count == MAX_KINDS) return false;
  findings->kinds[findings->kind_count++] = (KindCount){text_format("%s", kind), 1, {seed}};
  return true;
}

static void run_round(const Options *options, uint64_t seed, Findings *findings) {
  Draw draw = {.random = {seed}, .without = options->without};
  Scenario scenario = scenario_random(&draw);
  Difference difference = replay(&scenario, options, &findings->progress);
  findings->tally.passed += !difference.kind;
  findings->tally.failed += !!difference.kind;
  if (difference.kind && count_kind(findings, difference.kind, seed) && !options->keep_going) {
    shrink(&scenario, options, &difference);
    printf("-- seed %llu: %s\n%s\n", (unsigned long long)seed, difference.kind, difference.detail);
    scenario_print(&scenario, options->settings.extension);
  }
  difference_clear(&difference);
  scenario_clear(&scenario);
}

static void print_findings(const Findings *findings, const Options *options) {
  if (options->keep_going && findings->kind_count) printf("rounds  difference (first seeds)\n");
  for (size_t i = 0; options->keep_going && i < findings->kind_count; i++) {
    const KindCount *count = &findings->kinds[i];
    printf("%6ld  %s (", count->rounds, count->kind);
    for (long j = 0; j < count->rounds && j < SEEDS_SHOWN; j++)
      printf("%s%llu", j ? " " : "", (unsigned long long)count->seeds[j]);
    printf(")\n");
  }
  const Progress *progress = &findings->progress;
  printf("Compared %ld writes, of which %ld failed on the twin. It lost %ld rows. Excused: %ld.\n",
         progress->writes, progress->errors, progress->lost_rows, progress->excused);
  printf("Undid %ld actions.\n", progress->undone);
}

int main(int argc, char **argv) {
  Options options;
  if (!options_parse(argc, argv, &options)) return 2;
  if (!losses_can_watch()) {
    printf("This SQLite has no preupdate hook.\n0 passed, 0 failed, 1 skipped\n");
    return 0;
  }
  /* Several connections share each database in memory, by way of a URI. */
  if (sqlite3_config(SQLITE_CONFIG_URI, 1) != SQLITE_OK) return 2;
  /* Counting memory takes a lock for each allocation. */
  if (sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) != SQLITE_OK) return 2;
  Findings findings = {0};
  for (uint64_t i = 0; i < options.settings.rounds; i++) {
    run_round(&options, options.settings.first_seed + i, &findings);
    if (findings.tally.failed && !options.keep_going) break;
  }
  print_findings(&findings, &options);
  for (size_t i = 0; i < findings.kind_count; i++)
    sqlite3_free(findings.kinds[i].kind);
  return tally_report(&findings.tally);
}
