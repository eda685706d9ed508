#include "ext/rules/schema_checks.h"

int count_commas(const Table *table) {
  int count = 0;
  for (const char *at = table->shape.sql; *at; at++) {
    count += *at == ',';
  }
  return count;
}

/* As the class [a-z0-9_] of the stored check, which has lowered the text. */
static bool is_word_character(char c) {
  return c == '_' || is_digit(c) || is_letter(c);
}

static bool is_quote_or_wildcard(char c) {
  return c == '"' || c == '\'' || c == '`' || c == '[' || c == ']' || c == '*' || c == '?';
}

bool has_odd_name(const Table *table) {
  for (const char *at = table->name; *at; at++) {
    if (is_quote_or_wildcard(*at)) return true;
  }
  return false;
}

const char *searchable_word(Task *task, const char *name) {
  const char *longest = "";
  int length = 0;
  for (const char *start = name, *at = name; *at; at++) {
    if (is_quote_or_wildcard(*at)) {
      start = at + 1;
    } else if (at + 1 - start > length) {
      longest = start;
      length = (int)(at + 1 - start);
    }
  }
  char *word = task_alloc(task, (size_t)length + 1, 1);
  if (word) memcpy(word, longest, (size_t)length);
  return word ? word : "";
}

static bool may_refer_to(const char *sql, const char *word) {
  const char *keyword = text_find(sql, "references");
  if (!keyword) return false;
  size_t length = strlen(word);
  const char *at = keyword + strlen("references");
  while (*at && (at = text_find(at + 1, word)) != NULL) {
    if (!is_word_character(at[-1]) && at[length] && !is_word_character(at[length])) return true;
  }
  return false;
}

enum { BUCKETS = 1024 };

/* The bucket of the letters that start at `text`, which it passes. */
static int bucket_of_letters(const char **text) {
  unsigned hash = 0;
  for (; is_word_character(**text); ++*text) {
    hash = hash * 31 + (unsigned)(**text | 0x20);
  }
  return (int)(hash % BUCKETS);
}

/* It counts as the stored check does. The buckets spare most tables a search of each other's SQL.
 */
int *count_references(Task *task, const Catalog *catalog) {
  size_t size = (size_t)catalog->tables.count;
  int *counts = task_alloc(task, size, sizeof(int));
  int *buckets = task_alloc(task, size, sizeof(int));
  const char **words = task_alloc(task, size, sizeof(const char *));
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const char *word = words[i] = searchable_word(task, catalog->tables.items[i]->name);
    buckets[i] = bucket_of_letters(&word);
  }
  for (int i = 0; i < catalog->schema.count && !failed(task); i++) {
    const SchemaEntry *other = &catalog->schema.entries[i];
    if (!other->sql || !same_text(other->type, "table") || has_prefix(other->name, "_tombstone_"))
      continue;
    int count = 0;
    for (const char *at = other->sql; (at = text_find(at, "references")) != NULL; at++) {
      count++;
    }
    bool has_bucket[BUCKETS] = {true};
    for (const char *at = other->sql; *at && count; at += *at != 0) {
      has_bucket[bucket_of_letters(&at)] = true;
    }
    for (int j = 0; j < catalog->present_count && count; j++) {
      if (has_bucket[buckets[j]] && may_refer_to(other->sql, words[j]) &&
          !same_text(other->name, catalog->tables.items[j]->name))
        counts[j] += count;
    }
  }
  return counts;
}

/* `limit` is "", or a LIMIT clause. The instr() spares most tables the slow GLOB. */
static void write_check(Text *body, const SchemaCheck *check, const char *limit) {
  const char *name = check->name;
  text_add(body, "  SELECT CASE WHEN ");
  if (check->commas) {
    text_add(
        body,
        "total(iif(name = %s, length(sql) - length(replace(sql, ',', '')), 0)) <> %s\n      OR ",
        name, check->commas);
  }
  const char *triggers = "";
  if (check->needs_triggers) {
    text_add(body, "%s > total(type = 'trigger')\n      OR ", check->needs_triggers);
    triggers =
        format(body->task, "\n    OR %s AND tbl_name = %s AND name GLOB '_tombstone_names_*'",
               check->needs_triggers, name);
  }
  text_add(
      body,
      "total(iif(tbl_name = %s, 0, length(sql) - length(replace(lower(sql), 'references', '')))) > %s * 10\n"
      "    THEN %s END\n"
      "    FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_tombstone_*' AND instr(lower(sql), lower(%s))\n"
      "    AND iif(name = %s, 1, lower(sql) GLOB lower('*references*[^a-z0-9_]' || %s || '[^a-z0-9_]*'))%s%s;\n",
      name, check->refs, check->refusal, check->word, name, check->word, triggers, limit);
}

void write_periodic_check(Text *body, const SchemaCheck *check, const char *period,
                          const char *when) {
  text_add(
      body,
      "  INSERT INTO _tombstone_checks SELECT %s, 0, %s, 0%s%s\n"
      "    ON CONFLICT (t, last_object) DO UPDATE SET period = excluded.period WHERE period <> excluded.period;\n",
      check->name, period, when ? " WHERE " : "", when ? when : "");
  write_check(body, check, " LIMIT changes()");
}

const char *schema_refusal(const Writer *w, const Table *table) {
  return format(
      w->task,
      "RAISE(ABORT, 'tombstone: the schema around %q has changed; run tombstone_sync() first')",
      table->name);
}

static SchemaCheck check_of(const Writer *w, const Table *table) {
  Task *task = w->task;
  return (SchemaCheck){.name = format(task, "%Q", table->name),
                       .word = format(task, "%Q", searchable_word(task, table->name)),
                       .refs = format(task, "%d", w->references[table->position]),
                       .refusal = schema_refusal(w, table)};
}

void write_removal_check(Text *body, const Writer *w, const Table *table) {
  if (!table->trash) return;
  SchemaCheck check = check_of(w, table);
  check.commas = format(w->task, "%d", count_commas(table));
  write_check(body, &check, "");
}

void write_new_child_check(Text *body, const Writer *w, const Table *table) {
  SchemaCheck check = check_of(w, table);
  write_periodic_check(body, &check, UNTIL_NEXT_CREATE, NULL);
}

void write_new_index_check(Text *body, const Writer *w, const Table *table) {
  Text known = text_new(w->task);
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (index->unique && index->sql) text_add(&known, "%s;", index->sql);
  }
  text_add(body, "  INSERT INTO _tombstone_checked VALUES (%Q, %Q);\n", table->name,
           text_of(&known));
}

const char checks_definition[] =
    "(t, last_object, period, \"a unique index is new; run tombstone_sync()\" NOT NULL DEFAULT 1\n"
    "  CONSTRAINT \"tombstone: the table has a new unique index, through which REPLACE could destroy a row; run tombstone_sync() first\"\n"
    "  CHECK (NOT \"a unique index is new; run tombstone_sync()\"), PRIMARY KEY (t, last_object)) WITHOUT ROWID";

/* The procedure looks for a unique index that it is not told of, and records NULL if there is one.
 * A statement's conflict clause overrides those in its triggers, so that becomes the column's
 * default only under REPLACE. Under ABORT, FAIL or ROLLBACK it fails, and the column's name is the
 * message. */
void add_schema_check_rules(Rules *rules, const Writer *w) {
  add_procedure(rules, w, "_tombstone_checked", "name, indexes", NULL);
  Text body = text_new(w->task);
  text_add(
      &body,
      "  INSERT OR IGNORE INTO _tombstone_checks SELECT new.name, " LAST_OBJECT
      ", NULL, nullif(0 < total(tbl_name = new.name\n"
      "    AND sql GLOB 'CREATE UNIQUE*' AND NOT instr(new.indexes, sql || ';')), 1) FROM sqlite_master;\n");
  add_trigger(
      rules, w, "check", NULL, "INSTEAD OF INSERT ON _tombstone_checked",
      "NOT EXISTS (SELECT 1 FROM _tombstone_checks WHERE t = new.name AND last_object = " UNTIL_NEXT_CREATE
      ")",
      &body);
}
