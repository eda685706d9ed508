/* The command line, and the families of features that it can switch off. */
#include "test/model/twin/options.h"

#include "test/support/text.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_ROUNDS = 60 };

static const char *const family_names[FAMILY_COUNT] = {[FAMILY_UNIQUE] = "unique",
                                                       [FAMILY_PARTIAL] = "partial",
                                                       [FAMILY_EXPRESSION] = "expression",
                                                       [FAMILY_GENERATED] = "generated",
                                                       [FAMILY_CONFLICT] = "conflict",
                                                       [FAMILY_NATURAL_KEYS] = "natural-keys",
                                                       [FAMILY_WITHOUT_ROWID] = "without-rowid",
                                                       [FAMILY_KEYLESS] = "keyless",
                                                       [FAMILY_NULL_KEYS] = "null-keys",
                                                       [FAMILY_ROWIDS] = "rowids",
                                                       [FAMILY_FOREIGN_KEYS] = "foreign-keys",
                                                       [FAMILY_RESTRICT] = "restrict",
                                                       [FAMILY_SET_NULL] = "set-null",
                                                       [FAMILY_ON_UPDATE] = "on-update",
                                                       [FAMILY_DEFERRED] = "deferred",
                                                       [FAMILY_SELF] = "self",
                                                       [FAMILY_CYCLES] = "cycles",
                                                       [FAMILY_AUDIT] = "audit",
                                                       [FAMILY_TRIGGERS] = "triggers",
                                                       [FAMILY_RAISE] = "raise",
                                                       [FAMILY_RECURSIVE] = "recursive",
                                                       [FAMILY_STAMPS] = "stamps",
                                                       [FAMILY_COUNTERS] = "counters",
                                                       [FAMILY_SEARCH] = "search",
                                                       [FAMILY_CHECKS] = "checks",
                                                       [FAMILY_UNDO] = "undo",
                                                       [FAMILY_REPLACE] = "replace",
                                                       [FAMILY_UPSERT] = "upsert",
                                                       [FAMILY_OR] = "or",
                                                       [FAMILY_TRANSACTIONS] = "transactions",
                                                       [FAMILY_EXTENSION] = "extension"};

static bool parse_families(const char *list, uint32_t *families) {
  while (*list) {
    size_t length = strcspn(list, ",");
    unsigned family = 0;
    while (family < FAMILY_COUNT && (strlen(family_names[family]) != length ||
                                     strncmp(family_names[family], list, length) != 0)) {
      family++;
    }
    if (family == FAMILY_COUNT) return false;
    *families |= 1U << family;
    list += length + (list[length] == ',');
  }
  return true;
}

bool options_parse(int argc, char **argv, Options *options) {
  *options = (Options){.settings = {.first_seed = 1, .rounds = DEFAULT_ROUNDS}};
  bool valid = true;
  int left = 1;
  for (int i = 1; i < argc && valid; i++) {
    if (text_equal(argv[i], "--keep-going")) {
      options->keep_going = true;

    } else if (text_equal(argv[i], "--without")) {
      valid = ++i < argc && parse_families(argv[i], &options->without);
    } else {
      argv[left++] = argv[i];
    }
  }
  if (valid && rounds_parse("twin", left, argv, &options->settings)) return true;
  (void)fprintf(stderr, "twin also takes --keep-going and --without FAMILY,... of:\n");
  for (size_t i = 0; i < FAMILY_COUNT; i++)
    (void)fprintf(stderr, "  %s\n", family_names[i]);
  return false;
}

bool draw_chance(Draw *draw, size_t percent) {
  return random_chance(&draw->random, percent);
}

bool draw_feature(Draw *draw, Family family, size_t percent) {
  return draw_chance(draw, percent) && !(draw->without & (1U << family));
}

int draw_between(Draw *draw, int lowest, int highest) {
  return lowest + (int)random_below(&draw->random, (size_t)(highest - lowest) + 1);
}
