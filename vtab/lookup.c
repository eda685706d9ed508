#include "vtab/lookup.h"

#include "ext/base/query.h"
#include "vtab/scan.h"

static unsigned hash_number(double number) {
  number += 0.0; /* -0.0 equals 0.0 */
  return hash_bytes(&number, sizeof number);
}

static unsigned hash_text(const char *text) {
  size_t length = strlen(text);
  while (length && text[length - 1] == ' ') {
    length--;
  }
  unsigned hash = 0x811c9dc5U;
  for (size_t i = 0; i < length; i++) {
    hash = (hash ^ (unsigned char)(text[i] | 0x20)) * 0x01000193U;
  }
  return hash ^ hash >> 15;
}

static const char *past(const char *at, bool (*matches)(char)) {
  while (matches(*at)) {
    at++;
  }
  return at;
}

/* sqlite3_value_numeric_type would convert a value that is not ours to change. */
static bool looks_numeric(const char *text) {
  const char *at = past(text, is_space);
  at = past(at + (*at == '+' || *at == '-'), is_digit);
  if (*at == '.') at = past(at + 1, is_digit);
  if (*at == 'e' || *at == 'E') at = past(at + 1 + (at[1] == '+' || at[1] == '-'), is_digit);
  return !*past(at, is_space);
}

unsigned lookup_hash(Task *task, sqlite3_value *source) {
  Value value = value_borrow(task, source);
  if (value.type == SQLITE_INTEGER) return hash_number((double)value.integer);
  if (value.type == SQLITE_FLOAT) return hash_number(value.real);
  if (value.type != SQLITE_TEXT)
    return value.type ? hash_bytes(value.bytes, (size_t)value.length) : 0;
  return looks_numeric(value.bytes) ? hash_number(sqlite3_value_double(source))
                                    : hash_text(value.bytes);
}

void lookup_free(Lookup *lookup) {
  if (!lookup->entries && !lookup->buckets) return;
  sqlite3_free(lookup->entries);
  sqlite3_free(lookup->buckets);
  *lookup = (Lookup){0};
}

void lookup_build(Task *task, Lookup *lookup, VirtualTable *table, const Plan *plan, int term) {
  lookup_free(lookup);
  unsigned count = 0;
  sqlite3_uint64 capacity = 0;
  for (Query q =
           query_open(task, lookup_sql(task, table, plan, plan->terms[term].field), NO_VALUES);
       query_next(&q);) {
    if (count == capacity) {
      capacity = capacity ? capacity * 2 : 256;
      LookupEntry *entries = sqlite3_realloc64(lookup->entries, capacity * sizeof *entries);
      if (!entries) {
        task_out_of_memory(task);
        continue;
      }
      lookup->entries = entries;
    }
    sqlite3_stmt *statement = db_statement(q.cached);
    sqlite3_value *value =
        sqlite3_column_value(statement, plan->has_two_places + plan->locator_width);
    lookup->entries[count++] =
        (LookupEntry){plan_handle(task, table, plan, statement), lookup_hash(task, value), 0};
  }
  size_t size = (size_t)(capacity ? capacity : 1) * sizeof *lookup->buckets;
  lookup->buckets = failed(task) ? NULL : sqlite3_malloc64(size);
  if (!lookup->buckets) {
    task_out_of_memory(task);
    lookup_free(lookup);
    return;
  }
  memset(lookup->buckets, 0, size);
  lookup->mask = capacity ? (unsigned)capacity - 1 : 0;
  lookup->term = term;
  lookup->changes = sqlite3_total_changes64(task->db->handle);
  for (unsigned number = count; number > 0; number--) {
    LookupEntry *entry = &lookup->entries[number - 1];
    entry->next = lookup->buckets[entry->hash & lookup->mask];
    lookup->buckets[entry->hash & lookup->mask] = number;
  }
}

unsigned lookup_next(const Lookup *lookup, unsigned hash, unsigned number) {
  number = number ? lookup->entries[number - 1].next : lookup->buckets[hash & lookup->mask];
  while (number && lookup->entries[number - 1].hash != hash) {
    number = lookup->entries[number - 1].next;
  }
  return number;
}
