#include "ext/setup/constraints/reuse_keys.h"

#include "ext/base/query.h"
#include "ext/setup/constraints/definition.h"
#include "ext/setup/rebuild.h"

#define KEYWORD " AUTOINCREMENT"
#define MARK " /*tombstone*/"
#define PURPOSE "\"reuse_keys\""

static bool keeps_keys(const Table *table) {
  return table->marked && !table->reuse_keys && table->shape.integer_key;
}

/* Where KEYWORD and MARK stand in the table's definition, or NULL. */
static const char *find_addition(const Table *table) {
  if (!table->shape.autoincrement) return NULL;
  for (Token token = token_at(table->shape.sql); token_kind(token) != TOKEN_END;
       token = token_next(token)) {
    if (has_prefix(token_end(token), KEYWORD MARK)) return token_end(token);
  }
  return NULL;
}

Names reuse_keys_pending(const Setup *setup) {
  Names pending = {0};
  for (int i = 0; i < setup->catalog->present_count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (!table->marked && !table->record.options) continue;
    if (keeps_keys(table) ? !table->shape.autoincrement : find_addition(table) != NULL) {
      names_add(setup->task, &pending, copy_text(setup->task, table->name));
    }
  }
  return pending;
}

/* The keyword ends a column's PRIMARY KEY clause, but stands inside the brackets of a table's. */
static const char *place_for_keyword(const KeyClause *key) {
  if (!is_table_constraint(key)) return key->end;
  Token last = key->open;
  while (token_next(last).start < key->close.start) {
    last = token_next(last);
  }
  return token_end(last);
}

static void add_autoincrement(Setup *setup, const Table *table) {
  Task *task = setup->task;
  KeyClauses clauses = key_clauses(task, &table->shape);
  for (int i = 0; i < clauses.count; i++) {
    if (!clauses.items[i].primary) continue;
    const char *at = place_for_keyword(&clauses.items[i]);
    const char *before = text_between(task, table->shape.sql, at);
    rebuild_table(setup, table, format(task, "%s%s%s", before, KEYWORD MARK, at), PURPOSE);
  }
}

static void remove_autoincrement(Setup *setup, const Table *table, const char *at) {
  Task *task = setup->task;
  const char *before = text_between(task, table->shape.sql, at);
  rebuild_table(setup, table, format(task, "%s%s", before, at + strlen(KEYWORD MARK)), PURPOSE);
  query_change(task, format(task, "DELETE FROM main.sqlite_sequence WHERE name = %Q", table->name),
               NO_VALUES);
}

void reuse_keys_apply(Setup *setup, Names pending) {
  for (int i = 0; i < pending.count && !failed(setup->task); i++) {
    const Table *table = catalog_find(setup->catalog, pending.items[i]);
    const char *addition = find_addition(table);
    if (addition) {
      remove_autoincrement(setup, table, addition);
    } else {
      add_autoincrement(setup, table);
    }
  }
}

/* A trash column has no type, and an UPDATE of t_trash can put anything in it. */
static const char *highest_trashed_key(const Writer *w, const Table *table) {
  const char *key = sql_column(w->task, "c", table->shape.key[0].column);
  return format(w->task, "(SELECT max(%s) FROM %s c WHERE typeof(%s) = 'integer'%s)", key,
                place_name(w, in_trash(table)), key, place_filter(w, in_trash(table), "c"));
}

static bool counter_is_behind(const Writer *w, const Table *table) {
  const char *sql = format(
      w->task, "SELECT %s > coalesce((SELECT seq FROM main.sqlite_sequence WHERE name = ?1), 0)",
      highest_trashed_key(w, table));
  return query_int(w->task, sql, VALUES(text_value(table->name))) != 0;
}

static void raise_counter(const Writer *w, const Table *table) {
  Task *task = w->task;
  const char *highest = highest_trashed_key(w, table);
  query_change(task,
               format(task,
                      "INSERT INTO main.sqlite_sequence SELECT %Q, 0\n"
                      "  WHERE NOT EXISTS (SELECT 1 FROM main.sqlite_sequence WHERE name = %Q)",
                      table->name, table->name),
               NO_VALUES);
  query_change(task,
               format(task,
                      "UPDATE main.sqlite_sequence SET seq = %s\n  WHERE name = %Q AND seq < %s",
                      highest, table->name, highest),
               NO_VALUES);
}

void reuse_keys_raise_counters(const Setup *setup) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  /* A script that changes anything may be run on a copy with other rows in its trash. */
  bool in_script = task->db->script && task->db->script->length;
  for (int i = 0; i < setup->catalog->present_count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (!keeps_keys(table) || !table->trash) continue;
    if (in_script || counter_is_behind(&w, table)) raise_counter(&w, table);
  }
}

bool may_reuse_keys(Task *task, const Catalog *catalog, const Table *table) {
  if (!table->shape.integer_key) return false;
  if (!table->shape.autoincrement) return true;
  /* A migration that rebuilds the table starts its counter again from the rows that it copies. */
  Writer w = direct_writer(task, catalog);
  return table->trash && schema_find(&catalog->schema, table->trash) &&
         counter_is_behind(&w, table);
}
