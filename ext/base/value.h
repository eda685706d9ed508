/* SQL values that outlive the statement that they came from. */
#ifndef TOMBSTONE_BASE_VALUE_H
#define TOMBSTONE_BASE_VALUE_H

#include "ext/base/task.h"

/* Does not own its bytes. All zeroes is NULL. */
typedef struct Value {
  int type; /* SQLITE_INTEGER and so on, or 0 for NULL */
  int length;
  union {
    Int64 integer;
    double real;
    const char *bytes;
  };
} Value;

typedef struct Values {
  const Value *items;
  int count;
} Values;

#define VALUES(...)                                                                                \
  ((Values){(const Value[]){__VA_ARGS__}, COUNT_OF(((const Value[]){__VA_ARGS__}))})
#define NO_VALUES no_values
extern const Values no_values;

Value int_value(Int64 integer);

/* NULL gives NULL. */
Value text_value(const char *text);

/* Points into `source`. */
Value value_borrow(Task *task, sqlite3_value *source);

/* A copy in the task's memory; text is terminated. */
Value value_copy(Task *task, Value value);

/* The same type and bytes. */
bool value_identical(Value a, Value b);

int value_bind(sqlite3_stmt *statement, int parameter, Value value);
void value_result(sqlite3_context *context, Value value);

/* A long list of values, packed. It owns its bytes. */
typedef struct Packed {
  char *bytes;
  size_t length, capacity;
} Packed;

void packed_add(Task *task, Packed *packed, Value value);

/* Reads the value at `*offset`, and moves past it. The value points into the list. */
Value packed_next(const Packed *packed, size_t *offset);

void packed_free(Packed *packed);

/* Rows of `width` values each, which a statement reads as the table _tombstone_list(?). */
typedef struct List {
  Packed values;
  int width;
} List;

#define LIST_POINTER "tombstone-list"
enum { VALUE_LIST = 100 };

/* Only for binding. The list must stay as it is until the statement is reset. */
static inline Value list_value(const List *list) {
  return (Value){.type = VALUE_LIST, .bytes = (const char *)list};
}

#endif
