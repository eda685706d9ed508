#include "ext/base/value.h"

static bool has_bytes(Value value) {
  return value.type == SQLITE_TEXT || value.type == SQLITE_BLOB;
}

const Values no_values = {NULL, 0};

Value int_value(Int64 integer) {
  return (Value){.type = SQLITE_INTEGER, .integer = integer};
}

Value text_value(const char *text) {
  if (!text) return (Value){0};
  return (Value){.type = SQLITE_TEXT, .length = (int)strlen(text), .bytes = text};
}

Value value_borrow(Task *task, sqlite3_value *source) {
  Value value = {.type = sqlite3_value_type(source)};
  switch (value.type) {
  case SQLITE_INTEGER:
    value.integer = sqlite3_value_int64(source);
    return value;
  case SQLITE_FLOAT:
    value.real = sqlite3_value_double(source);
    return value;
  case SQLITE_TEXT:
    value.bytes = (const char *)sqlite3_value_text(source);
    break;
  case SQLITE_BLOB:
    value.bytes = sqlite3_value_bytes(source) ? sqlite3_value_blob(source) : "";
    break;
  default:
    return (Value){0};
  }
  if (!value.bytes) {
    task_out_of_memory(task);
    return (Value){0};
  }
  value.length = sqlite3_value_bytes(source);
  return value;
}

Value value_copy(Task *task, Value value) {
  if (has_bytes(value)) value.bytes = copy_bytes(task, value.bytes, (size_t)value.length);
  return failed(task) ? (Value){0} : value;
}

bool value_identical(Value a, Value b) {
  if (a.type != b.type) return false;
  if (!has_bytes(a)) return !a.type || a.integer == b.integer;
  return a.length == b.length && memcmp(a.bytes, b.bytes, (size_t)a.length) == 0;
}

int value_bind(sqlite3_stmt *statement, int parameter, Value value) {
  switch (value.type) {
  case SQLITE_INTEGER:
    return sqlite3_bind_int64(statement, parameter, value.integer);
  case SQLITE_FLOAT:
    return sqlite3_bind_double(statement, parameter, value.real);
  case SQLITE_TEXT:
    return sqlite3_bind_text(statement, parameter, value.bytes, value.length, SQLITE_TRANSIENT);
  case SQLITE_BLOB:
    return sqlite3_bind_blob(statement, parameter, value.bytes, value.length, SQLITE_TRANSIENT);
  case VALUE_LIST:
    return sqlite3_bind_pointer(statement, parameter, (void *)value.bytes, LIST_POINTER, NULL);
  default:
    return sqlite3_bind_null(statement, parameter);
  }
}

void value_result(sqlite3_context *context, Value value) {
  switch (value.type) {
  case SQLITE_INTEGER:
    sqlite3_result_int64(context, value.integer);
    break;
  case SQLITE_FLOAT:
    sqlite3_result_double(context, value.real);
    break;
  case SQLITE_TEXT:
    sqlite3_result_text(context, value.bytes, value.length, SQLITE_TRANSIENT);
    break;
  case SQLITE_BLOB:
    sqlite3_result_blob(context, value.bytes, value.length, SQLITE_TRANSIENT);
    break;
  default:
    sqlite3_result_null(context);
  }
}

/* A packed value is its type in one byte; then eight bytes, which are a number or a length; then
 * the bytes of text or a blob, and a terminator. */
enum { HEADER = 1 + sizeof(Int64) };

void packed_add(Task *task, Packed *packed, Value value) {
  if (failed(task)) return;
  size_t size = HEADER + (has_bytes(value) ? (size_t)value.length + 1 : 0);
  if (packed->capacity - packed->length < size) {
    size_t capacity = packed->capacity * 2 + size + 64;
    char *bytes = sqlite3_realloc64(packed->bytes, capacity);
    if (!bytes) {
      task_out_of_memory(task);
      return;
    }
    packed->bytes = bytes;
    packed->capacity = capacity;
  }
  char *at = packed->bytes + packed->length;
  Int64 word = has_bytes(value) ? value.length : value.integer;
  at[0] = (char)value.type;
  memcpy(at + 1, &word, sizeof word);
  if (has_bytes(value)) {
    memcpy(at + HEADER, value.bytes, (size_t)value.length);
    at[size - 1] = '\0';
  }
  packed->length += size;
}

Value packed_next(const Packed *packed, size_t *offset) {
  const char *at = packed->bytes + *offset;
  Value value = {.type = (unsigned char)at[0]};
  memcpy(&value.integer, at + 1, sizeof value.integer);
  *offset += HEADER;
  if (has_bytes(value)) {
    value.length = (int)value.integer;
    value.bytes = at + HEADER;
    *offset += (size_t)value.length + 1;
  }
  return value;
}

void packed_free(Packed *packed) {
  sqlite3_free(packed->bytes);
  *packed = (Packed){0};
}
