#include "ext/cli/base/escape.h"

#include "ext/cli/base/memory.h"

#include <stdbool.h>
#include <string.h>
#include <wchar.h>

enum { NOT_UTF8 = -1 };

typedef enum Style { PLAIN, JSON_STRING, JSON_DOCUMENT } Style;

typedef struct Character {
  int code, size;
} Character;

static Character decode(const char *text, const char *end) {
  static const int least_code[] = {0, 0, 0x80, 0x800, 0x10000};
  const Character invalid = {NOT_UTF8, 1};
  int lead = (unsigned char)*text;
  if (lead < 0x80) return (Character){lead, 1};
  int size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead > 0xf4 || size > end - text) return invalid;
  int code = lead & (0x7f >> size);
  for (int i = 1; i < size; i++) {
    if ((text[i] & 0xc0) != 0x80) return invalid;
    code = code << 6 | (text[i] & 0x3f);
  }
  bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < least_code[size] || code > 0x10ffff || is_surrogate) return invalid;
  return (Character){code, size};
}

static bool is_harmless(int code) {
  bool is_control = code < 0x20 || (code >= 0x7f && code <= 0x9f);
  bool breaks_or_reorders =
      (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return !is_control && !breaks_or_reorders;
}

static void append_escape(sqlite3_str *out, int code, unsigned char lead, Style style) {
  if (code == '\n' || code == '\r' || code == '\t') {
    sqlite3_str_appendf(out, "\\%c", code == '\n' ? 'n' : code == '\r' ? 'r' : 't');
  } else if (style == PLAIN && code < 0x80) {
    sqlite3_str_appendf(out, "\\x%02x", lead);
  } else {
    sqlite3_str_appendf(out, "\\u%04x", code == NOT_UTF8 ? 0xfffd : code);
  }
}

static const char *escape(const char *text, int length, Style style) {
  const char *end = text + (length < 0 ? strlen(text) : (size_t)length);
  sqlite3_str *out = sqlite3_str_new(NULL);
  if (style == JSON_STRING) sqlite3_str_appendall(out, "\"");
  while (text < end) {
    Character next = decode(text, end);
    if (style == JSON_STRING && (next.code == '"' || next.code == '\\'))
      sqlite3_str_appendall(out, "\\");
    if (is_harmless(next.code)) {
      sqlite3_str_append(out, text, next.size);
    } else {
      append_escape(out, next.code, (unsigned char)*text, style);
    }
    text += next.size;
  }
  if (style == JSON_STRING) sqlite3_str_appendall(out, "\"");
  return finish(out);
}

const char *escape_text(const char *text, int length) {
  return escape(text, length, PLAIN);
}

const char *escape_as_json_string(const char *text, int length) {
  return escape(text, length, JSON_STRING);
}

const char *escape_json(const char *json) {
  return escape(json, -1, JSON_DOCUMENT);
}

const char *escape_for_shell(const char *word) {
  static const char plain[] =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+,-./:=@_";
  if (*word && !word[strspn(word, plain)]) return word;
  sqlite3_str *out = sqlite3_str_new(NULL);
  for (; *word; word++) {
    if (*word == '\'') sqlite3_str_appendall(out, "'\\'");
    sqlite3_str_append(out, word, 1);
  }
  return format("'%s'", finish(out));
}

/* Moves `text` past what fits in `room` columns, and returns how many it takes. */
static int take_columns(const char **text, int room) {
  const char *end = *text + strlen(*text);
  int taken = 0;
  while (*text < end) {
    Character next = decode(*text, end);
    int width = wcwidth((wchar_t)next.code);
    if (width < 0) width = 1;
    if (room >= 0 && taken + width > room) break;
    taken += width;
    *text += next.size;
  }
  return taken;
}

int display_width(const char *escaped) {
  return take_columns(&escaped, -1);
}

const char *shorten(const char *escaped, int width) {
  if (display_width(escaped) <= width) return escaped;
  const char *cut = escaped;
  take_columns(&cut, width - 3);
  return format("%.*s...", (int)(cut - escaped), escaped);
}
