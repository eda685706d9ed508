#include "ext/base/schema.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

static bool is_trigger_entry(const SchemaEntry *entry) {
  return same_text(entry->type, "trigger");
}

static int compare_entry(const SchemaEntry *entry, const char *name, bool trigger) {
  int order = sqlite3_stricmp(entry->name, name);
  return order ? order : (int)is_trigger_entry(entry) - (int)trigger;
}

/* A merge sort; `spare` has room for half the entries. ORDER BY would not do: a host may replace
 * NOCASE. */
static void sort_entries(SchemaEntry *entries, int count, SchemaEntry *spare) {
  if (count < 2) return;
  int half = count / 2;
  sort_entries(entries, half, spare);
  sort_entries(entries + half, count - half, spare);
  memcpy(spare, entries, (size_t)half * sizeof *spare);
  for (int left = 0, right = half; left < half;) {
    int next = left + right - half;
    bool takes_right = right < count && compare_entry(&entries[right], spare[left].name,
                                                      is_trigger_entry(&spare[left])) < 0;
    entries[next] = takes_right ? entries[right++] : spare[left++];
  }
}

Schema schema_read(Task *task) {
  Schema schema = {0};
  for (Query q = query_open(task,
                            "SELECT type, name, tbl_name, sql"
                            " FROM main.sqlite_master WHERE type || name || tbl_name IS NOT NULL",
                            NO_VALUES);
       query_next(&q);) {
    SchemaEntry entry = {column_text(&q, 0), column_text(&q, 1), column_text(&q, 2),
                         column_text(&q, 3)};
    PUSH(task, schema.entries, schema.count, entry);
  }
  SchemaEntry *spare = task_alloc(task, (size_t)schema.count / 2, sizeof *spare);
  if (spare) sort_entries(schema.entries, schema.count, spare);
  return schema;
}

static const SchemaEntry *find(const Schema *schema, const char *name, bool trigger) {
  int low = 0;
  int high = schema->count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    const SchemaEntry *entry = &schema->entries[middle];
    int order = compare_entry(entry, name, trigger);
    if (!order) return entry;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return NULL;
}

const SchemaEntry *schema_find(const Schema *schema, const char *name) {
  return find(schema, name, false);
}

const SchemaEntry *schema_find_trigger(const Schema *schema, const char *name) {
  return find(schema, name, true);
}

bool schema_is_table(const SchemaEntry *entry) {
  return entry && same_text(entry->type, "table") &&
         !(entry->sql && token_is(token_next(token_at(entry->sql)), "VIRTUAL"));
}
