#include "test/support/rounds.h"

#include "test/support/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static bool parse_number(const char *text, uint64_t *number) {
  char *end = NULL;
  errno = 0;
  *number = strtoull(text, &end, 10);
  return text[0] >= '0' && text[0] <= '9' && !*end && errno == 0;
}

static bool parse_option(const char *name, const char *value, Settings *settings) {
  if (text_equal(name, "--seed")) return parse_number(value, &settings->first_seed);
  if (text_equal(name, "--count")) return parse_number(value, &settings->rounds);
  settings->extension = value;
  return text_equal(name, "--extension");
}

bool rounds_parse(const char *program, int argc, char **argv, Settings *settings) {
  bool valid = argc % 2 == 1;
  for (int i = 1; valid && i < argc; i += 2)
    valid = parse_option(argv[i], argv[i + 1], settings);
  if (valid && settings->extension) return true;
  (void)fprintf(stderr, "usage: %s --extension PATH [--seed FIRST] [--count ROUNDS]\n", program);
  return false;
}
