/* SQLite's API, as a loadable extension sees it, or directly when built with SQLITE_CORE. */
#ifndef TOMBSTONE_BASE_SQLITE_H
#define TOMBSTONE_BASE_SQLITE_H

#include <sqlite3ext.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

SQLITE_EXTENSION_INIT3

typedef sqlite3_int64 Int64;

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Names match as they do in SQLite. NULL matches nothing. */
bool same_name(const char *a, const char *b);

bool same_text(const char *a, const char *b);

/* SQLite sorts NULL before any text, so NULL has no prefix. */
bool has_prefix(const char *text, const char *prefix);

/* The number that the text starts with, up to a billion; or 0. */
int number_at(const char *text);

static inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static inline bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

#endif
