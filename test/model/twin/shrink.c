/* Makes a failing scenario short. */
#include "test/model/twin/shrink.h"

#include "test/model/common/shorten.h"
#include "test/model/twin/replay.h"

typedef struct {
  Scenario *scenario;
  const Options *options;
  Difference *difference;
} Search;

static bool still_fails(void *context) {
  const Search *search = context;
  Difference found = replay(search->scenario, search->options, &(Progress){0});
  if (!found.kind || !text_equal(found.kind, search->difference->kind)) {
    difference_clear(&found);
    return false;
  }
  difference_clear(search->difference);
  *search->difference = found;
  return true;
}

void shrink(Scenario *scenario, const Options *options, Difference *difference) {
  Search search = {scenario, options, difference};
  TextList *steps = &scenario->steps;
  for (bool shorter = true; shorter;) {
    while (steps->count > difference->steps_taken)
      sqlite3_free(steps->items[--steps->count]);
    shorter = shorten(steps, still_fails, &search);
    shorter |= shorten(&scenario->after_marking, still_fails, &search);
    shorter |= shorten(&scenario->before_marking, still_fails, &search);
  }
}
