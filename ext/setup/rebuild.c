#include "ext/setup/rebuild.h"

#include "ext/base/host.h"
#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/setup/masked_columns.h"
#include "ext/setup/script.h"
#include "ext/setup/temp_objects.h"

#define OLD_TABLE "_tombstone_rebuilt"
#define LATCH "_tombstone_latch"
#define KEYS_OFF "a table must be rebuilt; run PRAGMA foreign_keys = OFF first, before BEGIN"

void drop_object(Task *task, const char *type, const char *name) {
  query_change(task, format(task, "DROP %s main.\"%w\"", type, name), NO_VALUES);
  if (task->rc != SQLITE_LOCKED) return;
  task_recover(task);
  task_fail(task, SQLITE_LOCKED,
            "cannot drop %s while a statement is reading; call this from a SELECT without FROM, "
            "with no other statement open",
            name);
}

void create_in_main(Task *task, const char *sql) {
  Token create = token_at(sql);
  Token type = token_next(create);
  if (token_is(type, "UNIQUE")) type = token_next(type);
  if (!token_is(create, "CREATE") ||
      !(token_is(type, "TABLE") || token_is(type, "INDEX") || token_is(type, "TRIGGER"))) {
    task_fail(task, SQLITE_CORRUPT,
              "the schema holds something other than a definition; run PRAGMA integrity_check");
  }
  const char *name = token_next(type).start;
  query_change(task, format(task, "%.*smain.%s", (int)(name - sql), sql, name), NO_VALUES);
}

static bool has_foreign_children(const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->key) return true;
  }
  return false;
}

/* Names are compared here, since a host may replace NOCASE. */
Names dependents_in(Task *task, const char *database, const char *types, const char *table) {
  Names dependents = {0};
  const char *sql = format(task,
                           "SELECT tbl_name, sql FROM %s.sqlite_master WHERE type IN (%s)"
                           " AND sql IS NOT NULL ORDER BY rowid",
                           database, types);
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    if (!same_name(column_text(&q, 0), table)) continue;
    const char *definition = column_text(&q, 1);
    names_add(task, &dependents, definition);
  }
  return dependents;
}

void blame_rebuild(Task *task, const Table *table) {
  int rc = task->rc;
  /* The first two are not the table's doing, and callers have better words for the third. */
  if (!rc || rc == SQLITE_NOMEM || rc == SQLITE_INTERRUPT || rc == SQLITE_CONSTRAINT_UNIQUE) return;
  const char *message = task_recover(task);
  task_fail(task, rc, "cannot rebuild %s: %S", table->name, message);
}

/* Outside a transaction, setup_run answers this by trying again with foreign keys off. */
static void ask_for_foreign_keys_off(Setup *setup, const Table *table, const char *purpose) {
  setup->wants_foreign_keys_off = true;
  task_fail(setup->task, SQLITE_ERROR,
            "%s must be rebuilt to change %s, which is not safe inside a transaction with foreign "
            "keys on; commit first, or run PRAGMA foreign_keys = OFF before BEGIN",
            table->name, purpose);
}

static void check_safety(Setup *setup, const Table *table, const char *purpose) {
  Task *task = setup->task;
  if (dependents_in(task, "temp", "'trigger'", table->name).count) {
    task_fail(task, SQLITE_ERROR,
              "%s must be rebuilt, which would lose its TEMP triggers; drop them first",
              table->name);
  }
  if (!failed(task) && has_foreign_children(table) && host_foreign_keys(task->db->handle)) {
    ask_for_foreign_keys_off(setup, table, purpose);
  }
}

/* A script may be run with foreign keys on, by a shell that goes on after an error. Then the
 * rebuild would cascade. So it first makes a table of the name that the rename needs, and only
 * without enforcement can it drop that again. */
static void add_latch(Task *task) {
  static const char *const statements[] = {
      "CREATE TABLE main." OLD_TABLE "(_tombstone_id INTEGER PRIMARY KEY)",
      "CREATE TABLE main." LATCH "(id REFERENCES " OLD_TABLE
      " ON DELETE SET NULL CONSTRAINT\n"
      "  \"tombstone: " KEYS_OFF
      "\"\n"
      "  CHECK (id IS NOT NULL))",
      "INSERT INTO main." OLD_TABLE " VALUES (1)", "INSERT INTO main." LATCH " VALUES (1)"};
  query_change(task,
               script_check(task, "SELECT 1 FROM pragma_foreign_keys WHERE foreign_keys", KEYS_OFF),
               NO_VALUES);
  for (int i = 0; i < COUNT_OF(statements); i++) {
    query_change(task, statements[i], NO_VALUES);
  }
  drop_object(task, "TABLE", OLD_TABLE);
  drop_object(task, "TABLE", LATCH);
}

/* The legacy kind of rename leaves views, other tables' triggers and foreign keys as they are, so
 * they go on to name the new table. */
static void rename_away(Task *task, const Table *table) {
  bool legacy = query_int(task, "PRAGMA legacy_alter_table", NO_VALUES);
  if (failed(task)) return;
  query_change(task, "PRAGMA legacy_alter_table = ON", NO_VALUES);
  query_change(task, format(task, "ALTER TABLE main.\"%w\" RENAME TO " OLD_TABLE, table->name),
               NO_VALUES);
  if (legacy) return;
  query_change(task, "PRAGMA legacy_alter_table = OFF", NO_VALUES);
  if (!failed(task)) return;
  host_set_flag(task->db->handle, SQLITE_DBCONFIG_LEGACY_ALTER_TABLE, false);
  Task after = {.db = task->db};
  db_renew_escape(&after);
  task_end(&after);
}

static void copy_rows(Task *task, const Table *table) {
  const Shape *shape = &table->shape;
  Text columns = text_new(task);
  if (shape->rowid && !shape->integer_key) text_add(&columns, "%s", shape->rowid);
  for (int i = 0; i < shape->column_count; i++) {
    if (!shape->columns[i].generated) text_join(&columns, ", ", "\"%w\"", shape->columns[i].name);
  }
  query_change(task,
               format(task, "INSERT OR ABORT INTO main.\"%w\"(%s) SELECT %s FROM main." OLD_TABLE,
                      table->name, text_of(&columns), text_of(&columns)),
               NO_VALUES);
  if (!shape->autoincrement) return;
  Values name = VALUES(text_value(table->name));
  query_change(
      task,
      "DELETE FROM main.sqlite_sequence WHERE name = ?1 AND EXISTS (SELECT 1 FROM main.sqlite_sequence WHERE name = '" OLD_TABLE
      "')",
      name);
  query_change(task, "UPDATE main.sqlite_sequence SET name = ?1 WHERE name = '" OLD_TABLE "'",
               name);
}

void rebuild_table(Setup *setup, const Table *table, const char *sql, const char *purpose) {
  Task *task = setup->task;
  temp_objects_lift(task, setup->connection, false);
  check_safety(setup, table, purpose);
  if (failed(task)) return;
  Names dependents = dependents_in(task, "main", "'index', 'trigger'", table->name);
  if (task->db->script && has_foreign_children(table)) add_latch(task);
  rename_away(task, table);
  create_in_main(task, sql);
  require_unmasked_copy(task, &table->shape, OLD_TABLE, table->name);
  copy_rows(task, table);
  drop_object(task, "TABLE", OLD_TABLE);
  for (int i = 0; i < dependents.count; i++) {
    create_in_main(task, dependents.items[i]);
  }
  if (task->rc == SQLITE_CONSTRAINT_FOREIGNKEY) {
    /* A row had no parent before, and only without enforcement can it be copied. */
    task_recover(task);
    ask_for_foreign_keys_off(setup, table, purpose);
  } else {
    blame_rebuild(task, table);
  }
}
