#include "ext/cli/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void **blocks;
static size_t block_count, capacity;

static _Noreturn void run_out(void) {
  (void)fputs("tombstone: out of memory\n", stderr);
  exit(EXIT_FAILURE);
}

void *keep(void *block) {
  if (!block) run_out();
  if (block_count == capacity) {
    capacity = capacity * 2 + 64;
    void **larger = sqlite3_realloc64(blocks, capacity * sizeof *blocks);
    if (!larger) run_out();
    blocks = larger;
  }
  blocks[block_count++] = block;
  return block;
}

void *allocate(int count, size_t size) {
  size_t bytes = (size_t)count * size;
  return memset(keep(sqlite3_malloc64(bytes ? bytes : 1)), 0, bytes);
}

char *format(const char *pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  char *text = sqlite3_vmprintf(pattern, arguments);
  va_end(arguments);
  return keep(text);
}

const char *finish(sqlite3_str *text) {
  if (sqlite3_str_errcode(text) != SQLITE_OK) run_out();
  char *finished = sqlite3_str_finish(text);
  return finished ? keep(finished) : "";
}

void release_memory(void) {
  while (block_count) {
    sqlite3_free(blocks[--block_count]);
  }
  sqlite3_free(blocks);
  blocks = NULL;
  capacity = 0;
}
