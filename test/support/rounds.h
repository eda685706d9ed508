/* The command line of a test that runs seeded rounds. */
#ifndef TEST_SUPPORT_ROUNDS_H
#define TEST_SUPPORT_ROUNDS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  const char *extension;
  uint64_t first_seed;
  uint64_t rounds;
} Settings;

/* Overrides the defaults in `settings`. Prints the usage and returns false if it cannot. */
bool rounds_parse(const char *program, int argc, char **argv, Settings *settings);

#endif
