/* The rows of sqlite_schema. */
#include "ext/base/query.h"
#include "ext/base/shape.h"
#include "ext/base/tokens.h"

Schema schema_read(Task *task) {
  Schema schema = {0};
  /* In a UTF-16 database only NOCASE sorts as sqlite3_stricmp does. */
  for (Query q = query_open(task,
                            "SELECT type, name, tbl_name, sql"
                            " FROM main.sqlite_master WHERE type || name || tbl_name IS NOT NULL"
                            " ORDER BY CAST(name AS TEXT) COLLATE NOCASE, type = 'trigger'",
                            NO_VALUES);
       query_next(&q);) {
    SchemaEntry entry = {column_text(&q, 0), column_text(&q, 1), column_text(&q, 2),
                         column_text(&q, 3)};
    PUSH(task, schema.entries, schema.count, entry);
  }
  return schema;
}

static const SchemaEntry *find(const Schema *schema, const char *name, bool trigger) {
  int low = 0;
  int high = schema->count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    const SchemaEntry *entry = &schema->entries[middle];
    int order = sqlite3_stricmp(entry->name, name);
    if (!order) order = (int)same_text(entry->type, "trigger") - (int)trigger;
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
