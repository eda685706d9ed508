#include "ext/base/sqlite.h"

bool same_name(const char *a, const char *b) {
  return a && b && sqlite3_stricmp(a, b) == 0;
}

bool same_text(const char *a, const char *b) {
  return a && b && strcmp(a, b) == 0;
}

bool has_prefix(const char *text, const char *prefix) {
  return sqlite3_strnicmp(text, prefix, (int)strlen(prefix)) == 0;
}

int number_at(const char *text) {
  int number = 0;
  for (; is_digit(*text) && number < 100000000; text++) {
    number = number * 10 + (*text - '0');
  }
  return number;
}
