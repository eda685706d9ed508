#include "ext/doctor/words.h"

static bool is_capital(char c) {
  return c >= 'A' && c <= 'Z';
}

static bool is_separator(char c) {
  return !is_letter(c) && !is_digit(c) && (unsigned char)c < 0x80;
}

/* `at` is not the first character. In APIKey, the last capital starts a word. */
static bool starts_word(const char *at) {
  if (is_separator(at[-1])) return true;
  return is_capital(*at) && (!is_capital(at[-1]) || (is_letter(at[1]) && !is_capital(at[1])));
}

Words words_of(Task *task, const char *name) {
  Words words = {.letters = ""};
  char *letters = task_alloc(task, strlen(name) + 1, 1);
  if (!letters) return words;
  size_t length = 0;
  for (const char *at = name; *at; at++) {
    if (is_separator(*at)) continue;
    if (!length || starts_word(at)) {
      if (words.count == MOST_WORDS) {
        memmove(words.starts + 1, words.starts + 2, (MOST_WORDS - 2) * sizeof *words.starts);
        words.count--;
      }
      words.starts[words.count++] = length;
    }
    letters[length++] = (char)(is_capital(*at) ? *at - 'A' + 'a' : *at);
  }
  words.letters = letters;
  return words;
}

/* The length of the first word of the list that starts `text`, or is all of it; or 0. */
static size_t match_word(const char *text, const char *list, bool whole) {
  while (*list) {
    size_t length = 0;
    while (list[length] != ' ') {
      length++;
    }
    if (!sqlite3_strnicmp(text, list, (int)length) && !(whole && text[length])) return length;
    list += length + 1;
  }
  return 0;
}

bool word_in(const char *word, const char *list) {
  return match_word(word, list, true) > 0;
}

bool skip_word(const char **text, const char *list) {
  size_t length = match_word(*text, list, false);
  *text += length;
  return length > 0;
}
