#include "ext/rules/watch.h"

static int count_occurrences(const char *text, const char *part) {
  int count = 0;
  for (; *text; text++) {
    count += (*text | 0x20) == (*part | 0x20) && has_prefix(text, part);
  }
  return count;
}

/* Quotes and spaces may stand between REFERENCES and a name, and within the name. */
#define PUNCTUATION " \t\n\r\"'`[]"

static const char *without_punctuation(Task *task, const char *text) {
  char *bare = task_alloc(task, strlen(text) + 1, 1);
  for (char *end = bare; end && *text; text++) {
    const char *mark = PUNCTUATION;
    while (*mark && *mark != *text) {
      mark++;
    }
    if (!*mark) *end++ = *text;
  }
  return bare ? bare : "";
}

/* Whether more foreign keys than now may refer to the table. It counts as the stored view does. */
static const char *has_new_child(const Writer *w, const Table *table) {
  const char *name = without_punctuation(w->task, table->name);
  const char *reference = format(w->task, "references%s", name);
  int count = 0;
  for (int i = 0; i < w->catalog->schema.count; i++) {
    const SchemaEntry *entry = &w->catalog->schema.entries[i];
    if (*entry->name == '_' && has_prefix(entry->name, "_tombstone_")) continue;
    if (!entry->sql || !same_text(entry->type, "table") || !text_contains(entry->sql, "references"))
      continue;
    /* Nearly always the name is there as it is, and most tables can be passed over. */
    if (same_text(name, table->name) && !text_contains(entry->sql, name)) continue;
    count += count_occurrences(without_punctuation(w->task, entry->sql), reference);
  }
  const char *hint = same_text(name, table->name)
                         ? format(w->task, " WHERE instr(lower(sql), lower(%Q))", name)
                         : "";
  return format(
      w->task,
      "(SELECT total(length(bare) - length(replace(bare, lower(%Q), ''))) FROM _tombstone_references%s)"
      " > %d * length(%Q)",
      reference, hint, count, reference);
}

static void write_refusal(Text *body, const Writer *w, const Table *table, const char *when) {
  text_add(
      body,
      "  SELECT RAISE(ABORT, 'tombstone: the schema around %q has changed; run tombstone_sync() first')\n"
      "    WHERE %s AND %s;\n",
      table->name, has_flag(w, FLAG_UNCHECKED), when);
}

void write_removal_watch(Text *body, const Writer *w, const Table *table) {
  if (!table->trash) return;
  /* A new column always brings a comma. */
  write_refusal(body, w, table,
                format(w->task,
                       "((SELECT length(sql) - length(replace(sql, ',', '')) FROM sqlite_master\n"
                       "      WHERE name = %Q AND type = 'table') IS NOT %d\n    OR %s)",
                       table->name, count_occurrences(table->shape.sql, ","),
                       has_new_child(w, table)));
}

/* Nothing is lost here, so the schema is searched only when something has been created. The table's
 * negated id records that. */
void write_stamp_watch(Text *body, const Writer *w, const Table *table) {
  const char *due =
      format(w->task, "%s AND NOT EXISTS (SELECT 1 FROM _tombstone_checked WHERE t = %d)",
             has_flag(w, FLAG_CASCADE), -table->id);
  write_refusal(body, w, table, format(w->task, "%s\n    AND %s", due, has_new_child(w, table)));
  text_add(body, "  INSERT INTO _tombstone_watch VALUES (iif(%s AND %s, %d, NULL), 0);\n",
           has_flag(w, FLAG_UNCHECKED), due, -table->id);
}

const char *is_calm(const Writer *w, const Table *table) {
  return format(w->task,
                "EXISTS (SELECT 1 FROM _tombstone_watched WHERE t = %d AND calm"
                " AND last_object = (SELECT * FROM _tombstone_last))",
                table->id);
}

void write_insert_watch(Text *body, const Writer *w, const Table *table) {
  Text known = text_new(w->task);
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
  const char *bare = "lower(sql)";
  for (const char *mark = PUNCTUATION; *mark; mark++) {
    bare = format(w->task, "replace(%s, char(%d), '')", bare, *mark);
  }
  add_rule(
      rules, "VIEW", "_tombstone_references",
      format(
          w->task,
          " AS SELECT sql, %s AS bare\nFROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_tombstone_*'"
          " AND instr(lower(sql), 'references')",
          bare),
      NULL);
  add_procedure(rules, w, "_tombstone_watch", "t, has_new_index", NULL);
  Text body = text_new(w->task);
  text_add(
      &body,
      "  INSERT OR IGNORE INTO _tombstone_watched SELECT 0, NULL, 0, NULL WHERE new.has_new_index;\n"
      "  SELECT RAISE(ABORT, 'tombstone: the table has a new unique index, through which REPLACE"
      " could destroy a row; run tombstone_sync() first') WHERE changes();\n"
      "  INSERT INTO _tombstone_watched(t, last_object, calm) SELECT new.t, *,\n"
      "      NOT EXISTS (SELECT 1 FROM _tombstone_clash WHERE t = new.t)\n"
      "    FROM _tombstone_last WHERE NOT new.has_new_index\n"
      "    ON CONFLICT DO UPDATE SET last_object = excluded.last_object, calm = excluded.calm;\n");
  add_trigger(rules, w, "watch", NULL, "INSTEAD OF INSERT ON _tombstone_watch", "new.t", &body);
}
