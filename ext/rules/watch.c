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

const char *is_calm(const Writer *w, const Table *table) {
  return format(w->task,
                "EXISTS (SELECT 1 FROM _tombstone_watched WHERE t = %d AND calm"
                " AND last_object = (SELECT * FROM _tombstone_last))",
                table->id);
}

void write_insert_watch(Text *body, const Writer *w, const Table *table) {
  Text known = {.task = w->task};
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (index->unique && index->sql) text_join(&known, ", ", "%Q", index->sql);
  }
  text_add(
      body,
      "  INSERT INTO _tombstone_watch VALUES (%d, iif(%d IN (SELECT t FROM _tombstone_checked), 0,\n"
      "    EXISTS (SELECT 1 FROM sqlite_master WHERE type = 'index' AND tbl_name = %Q\n"
      "    AND sql GLOB 'CREATE UNIQUE*' AND sql NOT IN (%s))));\n",
      table->id, table->id, table->name, text_of(&known));
}

/* A statement's conflict clause overrides those in its triggers, so an insert of NULL into a NOT
 * NULL column with a default succeeds only under REPLACE. Under ABORT, FAIL or ROLLBACK it fails,
 * and the column's name is the message. */
void add_watch_rules(Rules *rules, const Writer *w) {
  /* An index that is dropped and made again may get the same rowid. */
  add_rule(
      rules, "VIEW", "_tombstone_last",
      " AS SELECT iif(type = 'index', sql, rowid) FROM sqlite_master ORDER BY rowid DESC LIMIT 1",
      NULL);
  add_rule(
      rules, "VIEW", "_tombstone_checked",
      " AS SELECT t FROM _tombstone_watched WHERE last_object = (SELECT * FROM _tombstone_last)",
      NULL);
  add_procedure(rules, w, "_tombstone_watch", "t, has_new_index", NULL);
  Text body = {.task = w->task};
  text_add(
      &body,
      "  INSERT OR IGNORE INTO _tombstone_watched SELECT 0, NULL, 0, NULL WHERE new.has_new_index;\n"
      "  SELECT RAISE(ABORT, 'tombstone: the table has a new unique index, through which REPLACE"
      " could destroy a row; run tombstone_sync() first') WHERE changes();\n"
      "  INSERT INTO _tombstone_watched(t, last_object, calm) SELECT new.t, *,\n"
      "      NOT EXISTS (SELECT 1 FROM _tombstone_clash WHERE t = new.t)\n"
      "    FROM _tombstone_last WHERE NOT new.has_new_index\n"
      "    ON CONFLICT DO UPDATE SET last_object = excluded.last_object, calm = excluded.calm;\n");
  add_trigger(rules, w, "watch", NULL, "INSTEAD OF INSERT ON _tombstone_watch", NULL, &body);
}
