#include "test/model/common/shorten.h"

static TextList copy_without(const TextList *whole, size_t first, size_t count) {
  TextList rest = {0};
  for (size_t i = 0; i < whole->count; i++) {
    if (i < first || i >= first + count) text_list_take(&rest, text_format("%s", whole->items[i]));
  }
  return rest;
}

bool shorten(TextList *list, bool (*still_fails)(void *context), void *context) {
  size_t before = list->count;
  for (size_t span = (list->count + 1) / 2; span > 0; span /= 2) {
    for (size_t first = 0; first < list->count;) {
      TextList whole = *list;
      *list = copy_without(&whole, first, span);
      if (still_fails(context)) {
        text_list_clear(&whole);
      } else {
        text_list_clear(list);
        *list = whole;
        first += span;
      }
    }
  }
  return list->count < before;
}
