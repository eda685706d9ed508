/* Takes out of a list of statements those that a failure does not need. */
#ifndef TEST_MODEL_COMMON_SHORTEN_H
#define TEST_MODEL_COMMON_SHORTEN_H

#include "test/support/text.h"

/* `still_fails` is asked after each change to `list`. Returns whether the list is now shorter. */
bool shorten(TextList *list, bool (*still_fails)(void *context), void *context);

#endif
