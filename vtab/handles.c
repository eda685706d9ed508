#include "vtab/handles.h"

#include "ext/base/db.h"

/* A handle is four times a number, plus one of these. */
enum { TAG_TABLE, TAG_TRASH, TAG_NUMBERED, TAGS = 4 };
#define LARGEST_PLAIN (1LL << 60)

static size_t start_of(const Handles *handles, size_t number) {
  return number ? handles->ends[number - 1] : 0;
}

/* The slot that holds these bytes, or the empty one where they belong. */
static size_t *find_slot(const Handles *handles, const char *bytes, size_t length) {
  size_t mask = handles->capacity * 2 - 1;
  for (size_t i = hash_bytes(bytes, length);; i++) {
    size_t *slot = &handles->slots[i & mask];
    if (!*slot) return slot;
    size_t start = start_of(handles, *slot - 1);
    if (handles->ends[*slot - 1] - start == length &&
        memcmp(handles->rows.bytes + start, bytes, length) == 0)
      return slot;
  }
}

static bool grow(Handles *handles) {
  size_t capacity = handles->capacity ? handles->capacity * 2 : 64;
  size_t *ends = sqlite3_realloc64(handles->ends, capacity * sizeof *ends);
  if (!ends) return false;
  handles->ends = ends;
  size_t *slots = sqlite3_malloc64(capacity * 2 * sizeof *slots);
  if (!slots) return false;
  sqlite3_free(handles->slots);
  handles->slots = memset(slots, 0, capacity * 2 * sizeof *slots);
  handles->capacity = capacity;
  for (size_t i = 0; i < handles->count; i++) {
    size_t start = start_of(handles, i);
    *find_slot(handles, handles->rows.bytes + start, ends[i] - start) = i + 1;
  }
  return true;
}

Int64 handle_of_row(Task *task, Handles *handles, bool trash, sqlite3_stmt *statement, int first,
                    int width) {
  Value value = value_borrow(task, sqlite3_column_value(statement, first));
  if (width == 1 && value.type == SQLITE_INTEGER && value.integer > -LARGEST_PLAIN &&
      value.integer < LARGEST_PLAIN) {
    return value.integer * TAGS + (trash ? TAG_TRASH : TAG_TABLE);
  }
  if (handles->count == handles->capacity && !grow(handles)) task_out_of_memory(task);
  size_t start = handles->rows.length;
  packed_add(task, &handles->rows, int_value(trash));
  for (int i = 0; i < width; i++) {
    packed_add(task, &handles->rows,
               value_borrow(task, sqlite3_column_value(statement, first + i)));
  }
  size_t *slot =
      failed(task) ? NULL
                   : find_slot(handles, handles->rows.bytes + start, handles->rows.length - start);
  if (!slot || *slot) {
    handles->rows.length = start;
  } else {
    handles->ends[handles->count++] = handles->rows.length;
    *slot = handles->count;
  }
  return slot ? (Int64)(*slot - 1) * TAGS + TAG_NUMBERED : 0;
}

void handle_locate(Task *task, const Handles *handles, Int64 handle, Packed *rows) {
  int tag = (int)(handle & (TAGS - 1));
  Int64 number = (handle - tag) / TAGS;
  if (tag != TAG_NUMBERED) {
    packed_add(task, rows, int_value(tag == TAG_TRASH));
    packed_add(task, rows, int_value(number));
    return;
  }
  if (number < 0 || (size_t)number >= handles->count) {
    task_fail(task, SQLITE_INTERNAL, "SQLite asked for a row that it had not read");
    return;
  }
  for (size_t offset = start_of(handles, (size_t)number); offset < handles->ends[number];) {
    packed_add(task, rows, packed_next(&handles->rows, &offset));
  }
}

void handles_clear(Handles *handles) {
  if (!handles->ends && !handles->rows.bytes) return;
  packed_free(&handles->rows);
  sqlite3_free(handles->ends);
  sqlite3_free(handles->slots);
  *handles = (Handles){0};
}
