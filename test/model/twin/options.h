/* The command line, and the families of features that it can switch off. */
#ifndef TEST_MODEL_TWIN_OPTIONS_H
#define TEST_MODEL_TWIN_OPTIONS_H

#include "test/support/random.h"
#include "test/support/rounds.h"

typedef enum {
  FAMILY_UNIQUE,
  FAMILY_PARTIAL,
  FAMILY_EXPRESSION,
  FAMILY_GENERATED,
  FAMILY_CONFLICT,
  FAMILY_NATURAL_KEYS,
  FAMILY_WITHOUT_ROWID,
  FAMILY_KEYLESS,
  FAMILY_NULL_KEYS,
  FAMILY_ROWIDS,
  FAMILY_FOREIGN_KEYS,
  FAMILY_RESTRICT,
  FAMILY_SET_NULL,
  FAMILY_ON_UPDATE,
  FAMILY_DEFERRED,
  FAMILY_SELF,
  FAMILY_CYCLES,
  FAMILY_AUDIT,
  FAMILY_TRIGGERS,
  FAMILY_RAISE,
  FAMILY_RECURSIVE,
  FAMILY_STAMPS,
  FAMILY_COUNTERS,
  FAMILY_SEARCH,
  FAMILY_CHECKS,
  FAMILY_UNDO,
  FAMILY_REPLACE,
  FAMILY_UPSERT,
  FAMILY_OR,
  FAMILY_TRANSACTIONS,
  FAMILY_EXTENSION,
  FAMILY_COUNT
} Family;

typedef struct {
  Settings settings;
  uint32_t without; /* A bit for each family. */
  bool keep_going;

} Options;

/* Prints the usage and returns false if it cannot. */
bool options_parse(int argc, char **argv, Options *options);

typedef struct {
  Random random;
  uint32_t without;
} Draw;

/* True `percent` times in a hundred, and never for a family that is switched off. */
bool draw_feature(Draw *draw, Family family, size_t percent);
bool draw_chance(Draw *draw, size_t percent);
int draw_between(Draw *draw, int lowest, int highest);

#define DRAW_ITEM(draw, array) RANDOM_ITEM(&(draw)->random, array)

#endif
