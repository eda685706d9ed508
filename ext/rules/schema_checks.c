#include "ext/rules/schema_checks.h"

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
                         ? format(w->task, "instr(lower(sql), lower(%Q))", name)
                         : "bare NOT NULL";
  if (!count) {
    return format(
        w->task, "EXISTS (SELECT 1 FROM _tombstone_references WHERE %s AND instr(bare, lower(%Q)))",
        hint, reference);
  }
  return format(
      w->task,
      "(SELECT total(length(bare) - length(replace(bare, lower(%Q), ''))) FROM _tombstone_references WHERE %s)"
      " > %d * length(%Q)",
      reference, hint, count, reference);
}

static const char *refusal(const Writer *w, const Table *table) {
  return format(
      w->task,
      "RAISE(ABORT, 'tombstone: the schema around %q has changed; run tombstone_sync() first: with the extension loaded, SELECT tombstone_sync()')",
      table->name);
}

void write_removal_check(Text *body, const Writer *w, const Table *table) {
  if (!table->trash) return;
  text_add(body, "  SELECT CASE ");
  /* If the last thing that this connection did was to trash a row here, in this same millisecond,
   * the statement that checked is still running: its end would have counted as a change. */
  if (w->row) {
    text_add(body,
             "WHEN (SELECT (done, table_name, at) = (total_changes(), %Q, %s)\n"
             "      FROM _tombstone_log ORDER BY id DESC LIMIT 1) THEN NULL\n    ",
             table->name, NOW);
  }
  /* A new column always brings a comma. */
  text_add(
      body,
      "WHEN (SELECT length(sql) - length(replace(sql, ',', '')) FROM sqlite_master WHERE name = %Q AND type = 'table') IS NOT %d\n"
      "      OR %s\n    THEN %s END;\n",
      table->name, count_occurrences(table->shape.sql, ","), has_new_child(w, table),
      refusal(w, table));
}

/* Nothing is lost here, so the schema is searched only when something has been created. The table's
 * negated id records that. */
void write_new_child_check(Text *body, const Writer *w, const Table *table) {
  text_add(
      body,
      "  INSERT INTO _tombstone_checked VALUES (CASE WHEN EXISTS (SELECT 1 FROM _tombstone_checked WHERE t = %d) THEN NULL\n"
      "    WHEN %s\n    THEN %s ELSE %d END);\n",
      -table->id, has_new_child(w, table), refusal(w, table), -table->id);
}

void write_new_index_check(Text *body, const Writer *w, const Table *table) {
  Text known = text_new(w->task);
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (index->unique && index->sql) text_add(&known, " AND sql <> %Q", index->sql);
  }
  text_add(
      body,
      "  INSERT INTO _tombstone_checked VALUES (CASE WHEN NOT EXISTS (SELECT 1 FROM _tombstone_checked WHERE t = %d)\n"
      "    THEN (SELECT iif(count(*), 0, %d) FROM sqlite_master WHERE tbl_name = %Q AND sql GLOB 'CREATE UNIQUE*'%s) END);\n",
      table->id, table->id, table->name, text_of(&known));
}

/* The view _tombstone_checked lists the checks that have passed since the last CREATE, and
 * inserting one records it. Inserting 0 refuses REPLACE: a statement's conflict clause overrides
 * those in its triggers, so NULL gets into a NOT NULL column with a default only under REPLACE.
 * Under ABORT, FAIL or ROLLBACK it fails, and the column's name is the message. */
void add_schema_check_rules(Rules *rules, const Writer *w) {
  /* An index that is dropped and made again may get the same rowid. */
  const char *last =
      "(SELECT CASE type WHEN 'index' THEN sql ELSE rowid END FROM sqlite_master ORDER BY rowid DESC LIMIT 1)";
  add_rule(rules, "VIEW", "_tombstone_checked",
           format(w->task, " AS SELECT t FROM _tombstone_watched\nWHERE last_object = %s", last),
           NULL);
  const char *bare = "lower(sql)";
  for (const char *mark = PUNCTUATION; *mark; mark++) {
    const char text[] = {*mark, 0};
    bare = *mark < ' ' ? format(w->task, "replace(%s, char(%d), '')", bare, *mark)
                       : format(w->task, "replace(%s, %Q, '')", bare, text);
  }
  add_rule(
      rules, "VIEW", "_tombstone_references",
      format(
          w->task,
          " AS SELECT sql, %s AS bare\nFROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_tombstone_*'"
          " AND instr(lower(sql), 'references')",
          bare),
      NULL);
  Text body = text_new(w->task);
  text_add(
      &body,
      "  INSERT OR IGNORE INTO _tombstone_watched(t, last_object, \"a unique index is new; run tombstone_sync()\")\n    VALUES (new.t, %s, nullif(new.t, 0))\n"
      "    ON CONFLICT (t) DO UPDATE SET last_object = excluded.last_object;\n"
      "  SELECT RAISE(ABORT, 'tombstone: the table has a new unique index, through which REPLACE"
      " could destroy a row; run tombstone_sync() first') WHERE new.t = 0 AND changes();\n",
      last);
  add_trigger(rules, w, "check", NULL, "INSTEAD OF INSERT ON _tombstone_checked", "new.t NOT NULL",
              &body);
}
