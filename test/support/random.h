/* A seeded generator that gives the same numbers on every machine. */
#ifndef TEST_SUPPORT_RANDOM_H
#define TEST_SUPPORT_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {seed}. C does not order the evaluation of arguments: draw at most once in a call's
 * argument list, or a seed will mean something else under another compiler. */
typedef struct {
  uint64_t state;
} Random;

uint64_t random_next(Random *random);

/* A number from 0 up to, but not including, `limit`, which must be positive. */
size_t random_below(Random *random, size_t limit);

/* True `percent` times in a hundred. */
bool random_chance(Random *random, size_t percent);

#define RANDOM_ITEM(random, array) ((array)[random_below(random, sizeof(array) / sizeof *(array))])

#endif
