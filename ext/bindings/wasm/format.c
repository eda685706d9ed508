/* host_format, for a SQLite that does not export its printf. */
#include "ext/base/host.h"

#include <limits.h>

typedef struct Output {
  char *at;
  const char *last; /* kept for the terminator */
} Output;

static void put(Output *output, char c) {
  if (output->at < output->last) *output->at++ = c;
}

/* Doubles each `quote`. A NULL text is empty. */
static void put_text(Output *output, const char *text, int most, char quote) {
  for (int i = 0; text && i < most && text[i]; i++) {
    if (text[i] == quote) put(output, quote);
    put(output, text[i]);
  }
}

static void put_escaped(Output *output, const char *text, char quote) {
  put_text(output, text ? text : "(NULL)", INT_MAX, quote);
}

static void put_literal(Output *output, const char *text) {
  if (!text) {
    put_text(output, "NULL", INT_MAX, '\0');
    return;
  }
  put(output, '\'');
  put_escaped(output, text, '\'');
  put(output, '\'');
}

static void put_integer(Output *output, Int64 number) {
  char digits[20];
  int count = 0;
  sqlite3_uint64 rest = number < 0 ? 0 - (sqlite3_uint64)number : (sqlite3_uint64)number;
  do {
    digits[count++] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  if (number < 0) put(output, '-');
  while (count) {
    put(output, digits[--count]);
  }
}

/* Moves past `word` if it comes next. */
static bool accept(const char **format, const char *word) {
  const char *at = *format;
  for (; *word; word++, at++) {
    if (*at != *word) return false;
  }
  *format = at;
  return true;
}

void host_format(char *buffer, int size, const char *format, va_list arguments) {
  if (size <= 0) return;
  Output output = {buffer, buffer + size - 1};
  while (*format) {
    if (*format != '%') {
      put(&output, *format++);
    } else if (accept(&format, "%s")) {
      put_text(&output, va_arg(arguments, const char *), INT_MAX, '\0');
    } else if (accept(&format, "%.*s")) {
      int most = va_arg(arguments, int);
      put_text(&output, va_arg(arguments, const char *), most, '\0');
    } else if (accept(&format, "%w")) {
      put_escaped(&output, va_arg(arguments, const char *), '"');
    } else if (accept(&format, "%q")) {
      put_escaped(&output, va_arg(arguments, const char *), '\'');
    } else if (accept(&format, "%Q")) {
      put_literal(&output, va_arg(arguments, const char *));
    } else if (accept(&format, "%d")) {
      int number = va_arg(arguments, int);
      put_integer(&output, number);
    } else if (accept(&format, "%lld")) {
      put_integer(&output, va_arg(arguments, Int64));
    } else if (accept(&format, "%c")) {
      put(&output, (char)va_arg(arguments, int));
    } else if (accept(&format, "%%")) {
      put(&output, '%');
    } else {
      /* Going on would misread the arguments, and the SQL made from them could do anything. */
      __builtin_trap();
    }
  }
  *output.at = '\0';
}
