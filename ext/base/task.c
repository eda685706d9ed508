#include "ext/base/task.h"

#include <stdarg.h>

#define MESSAGE_PREFIX "tombstone: "

enum { FIRST_BLOCK = 4000, LARGEST_BLOCK = 64000, ALIGNMENT = 8, LONGEST_TEXT = 0x3fffffff };
enum { SPARE_ROOM = 24 }; /* so that a short text is not moved for each piece */

struct Block {
  Block *previous;
  size_t used, size;
  Int64 bytes[];
};

void task_end(Task *task) {
  while (task->memory) {
    Block *block = task->memory;
    task->memory = block->previous;
    sqlite3_free(block);
  }
  sqlite3_free(task->message);
  task->message = NULL;
  task->rc = SQLITE_OK;
}

void task_merge(Task *task, Task *inner) {
  if (failed(inner) && !failed(task)) {
    task->rc = inner->rc;
    task->message = inner->message;
    inner->message = NULL;
  }
  task_end(inner);
}

void task_out_of_memory(Task *task) {
  if (!failed(task)) task->rc = SQLITE_NOMEM;
}

static void *allocate(Task *task, size_t size) {
  if (failed(task)) return NULL;
  size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  Block *block = task->memory;
  if (!block || block->size - block->used < size) {
    size_t room = block ? block->size * 2 : FIRST_BLOCK;
    if (room > LARGEST_BLOCK) room = LARGEST_BLOCK;
    if (room < size) room = size;
    block = sqlite3_malloc64(sizeof(Block) + room);
    if (!block) {
      task_out_of_memory(task);
      return NULL;
    }
    *block = (Block){.previous = task->memory, .size = room};
    task->memory = block;
  }
  void *bytes = (char *)block->bytes + block->used;
  block->used += size;
  return bytes;
}

void *task_alloc(Task *task, size_t count, size_t size) {
  if (size && count > LONGEST_TEXT / size) task_out_of_memory(task);
  void *bytes = allocate(task, count * size);
  if (bytes) memset(bytes, 0, count * size);
  return bytes;
}

void *task_grow(Task *task, void *items, int count, size_t size) {
  /* The capacity is the count rounded up to a power of two. */
  if (count & (count - 1)) return items;
  void *grown = task_alloc(task, count ? (size_t)count * 2 : 1, size);
  if (!grown) return items;
  if (count) memcpy(grown, items, (size_t)count * size);
  return grown;
}

Text text_new(Task *task) {
  return (Text){.task = task};
}

/* Ensures room for `more` bytes and a terminator. */
static bool reserve(Text *text, size_t more) {
  if (failed(text->task)) return false;
  if (more < text->capacity - text->length) return true;
  if (more > LONGEST_TEXT - text->length) {
    task_out_of_memory(text->task);
    return false;
  }
  size_t capacity = text->length * 2 + more + SPARE_ROOM;
  char *bytes = allocate(text->task, capacity);
  if (!bytes) return false;
  if (text->length) memcpy(bytes, text->bytes, text->length);
  text->bytes = bytes;
  text->capacity = capacity;
  return true;
}

void text_add_bytes(Text *text, const void *bytes, size_t length) {
  if (!reserve(text, length)) return;
  if (length) memcpy(text->bytes + text->length, bytes, length);
  text->length += length;
  text->bytes[text->length] = '\0';
}

/* Adds at most `most` bytes. NULL adds none. */
static void add_text(Text *text, const char *string, size_t most) {
  size_t length = 0;
  while (string && length < most && string[length]) {
    length++;
  }
  text_add_bytes(text, string, length);
}

static void add_doubling(Text *text, const char *string, char quote) {
  const char *start = string ? string : "(NULL)";
  for (const char *at = start;; at++) {
    if (*at && *at != quote) continue;
    text_add_bytes(text, start, (size_t)(at - start) + (*at == quote));
    if (!*at) return;
    start = at;
  }
}

static void add_literal(Text *text, const char *string) {
  text_add_bytes(text, string ? "'" : "NULL", string ? 1 : strlen("NULL"));
  if (!string) return;
  add_doubling(text, string, '\'');
  text_add_bytes(text, "'", 1);
}

static void add_integer(Text *text, Int64 number) {
  char digits[sizeof "-9223372036854775808"];
  size_t start = sizeof digits;
  sqlite3_uint64 rest = number < 0 ? 0 - (sqlite3_uint64)number : (sqlite3_uint64)number;
  do {
    digits[--start] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  if (number < 0) digits[--start] = '-';
  text_add_bytes(text, digits + start, sizeof digits - start);
}

const char *quoted_part(Task *task, const char *text) {
  enum { LONGEST_QUOTED = 200, DOTS = 3 };
  int length = 0;
  while (text && text[length] && length <= LONGEST_QUOTED) {
    length++;
  }
  if (length <= LONGEST_QUOTED) return text;
  for (length = LONGEST_QUOTED - DOTS; length && (text[length] & 0xc0) == 0x80;) {
    length--;
  }
  Text part = text_new(task);
  text_add_bytes(&part, text, (size_t)length);
  text_add_bytes(&part, "...", DOTS);
  return text_of(&part);
}

static void add_string(Text *text, char conversion, const char *string) {
  if (conversion == 'Q') {
    add_literal(text, string);
  } else if (conversion == 'w' || conversion == 'q') {
    add_doubling(text, string, conversion == 'w' ? '"' : '\'');
  } else if (string) {
    text_add_bytes(text, string, strlen(string));
  }
}

/* sqlite3_vsnprintf would not do: it stops without a word at a long %q, or if it lacks memory. */
static void add_formatted(Text *text, const char *pattern, va_list arguments, bool cuts) {
  for (const char *at = pattern; !failed(text->task); pattern = ++at) {
    while (*at && *at != '%') {
      at++;
    }
    text_add_bytes(text, pattern, (size_t)(at - pattern));
    if (!*at++) return;
    if (*at == 's' || *at == 'S' || *at == 'w' || *at == 'q' || *at == 'Q') {
      const char *string = va_arg(arguments, const char *);
      add_string(text, *at, cuts && *at != 'S' ? quoted_part(text->task, string) : string);
    } else if (*at == 'd') {
      int number = va_arg(arguments, int);
      add_integer(text, number);
    } else if (*at == 'c' || *at == '%') {
      char character = (char)(*at == 'c' ? va_arg(arguments, int) : '%');
      text_add_bytes(text, &character, 1);
    } else if (has_prefix(at, "lld")) {
      add_integer(text, va_arg(arguments, Int64));
      at += 2;
    } else if (has_prefix(at, ".*s")) {
      int most = va_arg(arguments, int);
      add_text(text, va_arg(arguments, const char *), (size_t)most);
      at += 2;
    } else {
      /* Going on would misread the arguments. */
      text->task->rc = SQLITE_INTERNAL;
    }
  }
}

void text_add(Text *text, const char *pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(text, pattern, arguments, false);
  va_end(arguments);
}

void text_join(Text *text, const char *separator, const char *pattern, ...) {
  if (text->length) text_add_bytes(text, separator, strlen(separator));
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(text, pattern, arguments, false);
  va_end(arguments);
}

const char *text_of(const Text *text) {
  return text->bytes && !failed(text->task) ? text->bytes : "";
}

const char *format(Task *task, const char *pattern, ...) {
  Text text = text_new(task);
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(&text, pattern, arguments, false);
  va_end(arguments);
  return text_of(&text);
}

const char *copy_bytes(Task *task, const void *bytes, size_t length) {
  Text text = text_new(task);
  text_add_bytes(&text, bytes, length);
  return text_of(&text);
}

const char *copy_text(Task *task, const char *text) {
  return text ? copy_bytes(task, text, strlen(text)) : NULL;
}

static const char *without_prefix(const char *message) {
  return has_prefix(message, MESSAGE_PREFIX) ? message + strlen(MESSAGE_PREFIX) : message;
}

void task_fail(Task *task, int rc, const char *pattern, ...) {
  if (failed(task)) return;
  Text text = text_new(task);
  va_list arguments;
  va_start(arguments, pattern);
  add_formatted(&text, pattern, arguments, true);
  va_end(arguments);
  const char *message = format(task, MESSAGE_PREFIX "%s", without_prefix(text_of(&text)));
  if (failed(task)) return;
  size_t size = strlen(message) + 1;
  task->message = sqlite3_malloc64(size);
  if (task->message) memcpy(task->message, message, size);
  task->rc = task->message ? rc : SQLITE_NOMEM;
}

const char *task_message(const Task *task) {
  return task->message ? task->message : MESSAGE_PREFIX "out of memory";
}

const char *task_recover(Task *task) {
  const char *message = task_message(task);
  char *owned = task->message;
  task->message = NULL;
  task->rc = SQLITE_OK;
  message = copy_text(task, without_prefix(message));
  sqlite3_free(owned);
  return message;
}
