/* The words of a name, so that user_id, userId and UserID can be taken for one. */
#ifndef TOMBSTONE_DOCTOR_WORDS_H
#define TOMBSTONE_DOCTOR_WORDS_H

#include "ext/base/task.h"

enum { MOST_WORDS = 8 };

typedef struct Words {
  const char *letters;       /* in lower case, without separators */
  size_t starts[MOST_WORDS]; /* in `letters`: of the first word, and of the last few */
  int count;
} Words;

Words words_of(Task *task, const char *name);

/* Whether `word` is in a list that has one space after each of its words. */
bool word_in(const char *word, const char *list);

/* Moves `*text` past the first word of such a list that it starts with. Returns whether it did. */
bool skip_word(const char **text, const char *list);

#endif
