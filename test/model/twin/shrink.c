/* Makes a failing scenario short. */
#include "test/model/twin/shrink.h"

#include "test/model/twin/replay.h"

typedef struct {
  Scenario *scenario;
  const Options *options;
  Difference *difference;
} Search;

/* Takes `count` statements out of `list`, a part of the scenario, if it still fails without them.
 */
static bool try_without(const Search *search, TextList *list, size_t first, size_t count) {
  TextList whole = *list;
  *list = (TextList){0};
  for (size_t i = 0; i < whole.count; i++) {
    if (i < first || i >= first + count) text_list_take(list, text_format("%s", whole.items[i]));
  }
  Difference found = replay(search->scenario, search->options, &(Progress){0});
  if (found.kind && text_equal(found.kind, search->difference->kind)) {
    difference_clear(search->difference);
    *search->difference = found;
    text_list_clear(&whole);
    return true;
  }
  difference_clear(&found);
  text_list_clear(list);
  *list = whole;
  return false;
}

static bool shrink_list(const Search *search, TextList *list) {
  size_t before = list->count;
  for (size_t span = (list->count + 1) / 2; span > 0; span /= 2) {
    for (size_t first = 0; first < list->count;) {
      if (!try_without(search, list, first, span)) first += span;
    }
  }
  return list->count < before;
}

void shrink(Scenario *scenario, const Options *options, Difference *difference) {
  const Search search = {scenario, options, difference};
  TextList *steps = &scenario->steps;
  for (bool shorter = true; shorter;) {
    while (steps->count > difference->steps_taken)
      sqlite3_free(steps->items[--steps->count]);
    shorter = shrink_list(&search, steps);
    shorter |= shrink_list(&search, &scenario->after_marking);
    shorter |= shrink_list(&search, &scenario->before_marking);
  }
}
