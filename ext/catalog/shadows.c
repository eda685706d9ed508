#include "ext/catalog/shadows.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

static bool has_module(Task *task, const char *name) {
  bool found = false;
  for (Query q = query_open(task, "PRAGMA module_list", NO_VALUES); query_next(&q);) {
    found |= same_name(column_text(&q, 0), name);
  }
  return found;
}

/* SQLite knows the shadow tables of its own modules. For others we can only go by the name. */
Names shadow_tables(Task *task, const Catalog *catalog) {
  Names names = {0};
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (!same_text(entry->type, "table") || schema_is_table(entry) || !entry->sql) continue;
    const char *module = token_name(task, token_next(token_seek(token_at(entry->sql), "USING")));
    bool built_in =
        (has_prefix(module, "fts") || has_prefix(module, "rtree")) && has_module(task, module);
    const char *prefix = format(task, "%s_", entry->name);
    for (int j = 0; j < catalog->present_count; j++) {
      const char *name = catalog->tables.items[j]->name;
      if (!has_prefix(name, prefix)) continue;
      const char *sql = "SELECT type = 'shadow' FROM pragma_table_list(?1) WHERE schema = 'main'";
      if (!built_in || query_int(task, sql, VALUES(text_value(name)))) {
        names_add(task, &names, name);
      }
    }
  }
  return names;
}
