#include "ext/rules/watch.h"

static int count_occurrences(const char *text, const char *part) {
  int count = 0;
  for (; *text; text++) {
    count += (*text | 0x20) == (*part | 0x20) && has_prefix(text, part);
  }
  return count;
}

/* The start of the name, up to any character that quoting would double. */
static const char *plain_start(Task *task, const char *name) {
  size_t length = 0;
  while (name[length] && name[length] != '"' && name[length] != '\'' && name[length] != '`') {
    length++;
  }
  return copy_bytes(task, name, length);
}

/* How many foreign keys there are in the tables that mention `name`. */
static int count_references(const Catalog *catalog, const char *name) {
  int count = 0;
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (*entry->name == '_' && has_prefix(entry->name, "_tombstone_")) continue;
    if (!entry->sql || !same_text(entry->type, "table")) continue;
    if (!*name || text_contains(entry->sql, name)) {
      count += count_occurrences(entry->sql, "references");
    }
  }
  return count;
}

void write_removal_watch(Text *body, const Writer *w, const Table *table) {
  if (!table->trash) return;
  const char *start = plain_start(w->task, table->name);
  /* A new column always brings a comma. */
  text_add(
      body,
      "  SELECT RAISE(ABORT, 'tombstone: the schema around %q has changed, and deleting could"
      " lose data; run tombstone_sync() first')\n"
      "    WHERE %s AND (SELECT sum((name = %Q) * (1 + length(sql) - length(replace(sql, ',', '')))) <> %d\n"
      "      OR sum(length(sql) - length(replace(lower(sql), 'references', ''))) > %d\n"
      "      FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_tombstone_*'\n"
      "      AND instr(lower(sql), lower(%Q))) IS NOT 0;\n",
      table->name, has_flag(w, FLAG_UNCHECKED), table->name,
      1 + count_occurrences(table->shape.sql, ","),
      count_references(w->catalog, start) * (int)strlen("references"), start);
}
