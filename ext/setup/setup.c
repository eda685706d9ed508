#include "ext/setup/setup.h"

#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/catalog/derive.h"
#include "ext/catalog/doubts.h"
#include "ext/catalog/options.h"
#include "ext/catalog/store.h"
#include "ext/setup/constraints/reuse_keys.h"
#include "ext/setup/constraints/unique_live.h"
#include "ext/setup/core_tables.h"
#include "ext/setup/install.h"
#include "ext/setup/migration/migrate.h"
#include "ext/setup/migration/upgrade.h"
#include "ext/setup/new_columns.h"
#include "ext/setup/repair.h"
#include "ext/setup/script.h"
#include "ext/setup/storage.h"
#include "ext/setup/temp_objects.h"

Catalog *setup_begin(Setup *setup) {
  Task *task = setup->task;
  setup_load(setup);
  if (failed(task) || !setup->catalog) return NULL;
  if (setup->catalog->suspended) {
    task_fail(task, SQLITE_ERROR, "Tombstone is suspended; run tombstone_sync() first");
  }
  core_tables_ensure(setup);
  upgrade_format(task, setup->catalog);
  if (!setup->within_statement) storage_settle_copies(task, setup->catalog);
  if (has_drifted(setup->catalog) && setup_may_restructure(setup)) repair_drift(setup, (Json){0});
  return failed(task) ? NULL : setup->catalog;
}

static const char *stamp_name(const Table *table) {
  const char *name = option_text(table->options, "column");
  return name ? name : DEFAULT_COLUMN;
}

static bool lacks_stamp(const Table *table) {
  return table->marked && !has_stamp(table) &&
         (table->strategy == STRATEGY_SOFT ||
          shape_column(&table->shape, option_text(table->options, "column")));
}

/* Returns the tables that got one. */
static Names add_stamp_columns(Setup *setup) {
  Task *task = setup->task;
  Names added = {0};
  NewColumn *columns = NULL;
  int count = 0;
  for (int i = 0; i < setup->catalog->present_count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (!lacks_stamp(table) || shape_column(&table->shape, stamp_name(table))) continue;
    if (!setup_may_restructure(setup)) break;
    NewColumn column = {&table->shape, stamp_name(table), stamp_definition(task, table->options)};
    PUSH(task, columns, count, column);
    names_add(task, &added, copy_text(task, table->name));
  }
  if (!added.count) return added;
  add_columns(task, columns, count);
  setup_reload(setup);
  for (int i = 0; i < setup->catalog->present_count && !failed(task); i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (table->trash) storage_widen_trash(setup, table);
  }
  return added;
}

static const Column *writable_column(Task *task, const Table *table, const char *option,
                                     const char *name) {
  const Column *column = shape_column(&table->shape, name);
  if (!column) {
    task_fail(task, SQLITE_ERROR, "%s has no column %s; add it, or change the option \"%s\"",
              table->name, name, option);
  } else if (column->generated || column->key_position || column == table->stamp.column) {
    task_fail(
        task, SQLITE_ERROR,
        "%s.%s is generated, part of the key or already the tombstone; change the option \"%s\"",
        table->name, name, option);
  }
  return failed(task) ? NULL : column;
}

static void warn_of_adoption(Setup *setup, const Table *table) {
  Task *task = setup->task;
  const Column *column = table->stamp.column;
  Value by_default = constant_default(task, column);
  bool varies =
      column->default_sql && !by_default.type && !same_name(column->default_sql, "(NULL)");
  if (varies ? !table->stamp.live.type
             : value_looks(task, by_default, stamp_is_deleted(task, &table->stamp, "v"))) {
    setup_warn(
        setup,
        format(
            task,
            "the default of %s.%s does not mean live, so a row that is inserted without it is deleted from the start",
            table->name, column->name));
  }
  const char *sql =
      format(task, "SELECT count(*) AND count(*) = total(%s) FROM main.\"%w\"",
             stamp_is_deleted(task, &table->stamp, sql_name(task, column->name)), table->name);
  if (!query_int(task, sql, NO_VALUES)) return;
  setup_warn(
      setup,
      format(
          task,
          "every row of %s counts as deleted; if that is wrong, set the option \"live\" to the value of %s that means not deleted",
          table->name, column->name));
}

static void keep_vouched(const Setup *setup, Table *table) {
  for (int i = 0; i < setup->vouched_count; i++) {
    if (!same_name(setup->vouched[i].table, table->name)) continue;
    table->stamp.vouched_from = setup->vouched[i].from;
    table->stamp.vouched_to = setup->vouched[i].to;
  }
}

/* Returns the tables whose stamps were adopted just now. */
static Names adopt_columns(Setup *setup, Names with_new_column) {
  Task *task = setup->task;
  Names adopted = {0};
  for (int i = 0; i < setup->catalog->present_count; i++) {
    Table *table = setup->catalog->tables.items[i];
    const Column *column =
        lacks_stamp(table) ? writable_column(task, table, "column", stamp_name(table)) : NULL;
    if (column) {
      bool is_new = names_find(with_new_column, table->name) >= 0;
      table->stamp =
          (is_new ? stamp_detect : stamp_adopt)(task, &table->shape, column, table->options);
      keep_vouched(setup, table);
      warn_of_adoption(setup, table);
      if (setup->assumptions && !is_new && !option_find(table->options, "live")) {
        script_assume_none(
            setup, stamp_unknown_live_query(task, &table->shape, &table->stamp),
            format(task, "%s.%s has another value for live here", table->name, column->name));
      }
      names_add(task, &adopted, copy_text(task, table->name));
    }
    const char *reason = table->marked ? option_text(table->options, "reason_column") : NULL;
    const Column *former = table->reason;
    table->reason = reason ? writable_column(task, table, "reason_column", reason) : NULL;
    table->keeps_reason &= table->reason == former;
  }
  return adopted;
}

/* Other connections watch the schema, so a change to our tables alone must show there. */
static void touch_schema(Task *task) {
  query_change(task, "CREATE VIEW main._tombstone_changed AS SELECT 0", NO_VALUES);
  query_change(task, "DROP VIEW main._tombstone_changed", NO_VALUES);
}

/* A table's name trigger still lists its former tombstone or reason column, so loading would take
 * the new one for that column under an old name. The trigger comes back with the other rules. */
static void reload_after_adoption(Setup *setup) {
  Task *task = setup->task;
  for (int i = 0; i < setup->catalog->present_count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (table->traced && !names_equal(table_tracked_names(task, table), table->tracked_now)) {
      rule_drop(task, "trigger", name_trigger_name(task, table->id));
    }
  }
  setup_reload(setup);
}

static void apply_constraint_options(Setup *setup, Names adopted) {
  Names rekeyed = reuse_keys_pending(setup);
  if (unique_live_apply(setup, adopted)) reload_after_adoption(setup);
  reuse_keys_apply(setup, rekeyed);
  if (rekeyed.count) reload_after_adoption(setup);
}

void setup_complete(Setup *setup) {
  Task *task = setup->task;
  if (failed(task) || !setup->catalog) return;
  Int64 changes = task->db->set_up_changes;
  catalog_derive(task, setup->catalog);
  if (!failed(task)) storage_prepare(setup);
  Names adopted = adopt_columns(setup, failed(task) ? (Names){0} : add_stamp_columns(setup));
  if (!failed(task) && !setup->within_statement) apply_constraint_options(setup, adopted);
  if (failed(task)) return;
  Catalog *catalog = setup->catalog;
  storage_ensure_ledgers(setup);
  storage_keep_reasons(setup);
  for (int i = 0; i < adopted.count; i++) {
    repair_ledger(task, catalog, catalog_find(catalog, adopted.items[i]));
  }
  store_save(task, catalog);
  if (catalog->from_copy) repair_log(task, catalog);
  if (!setup->within_statement) reuse_keys_raise_counters(setup);
  if (rules_install(task, catalog, rules_generate(task, catalog))) {
    if (!setup->within_statement) storage_forget_copies(task, catalog);
    repair_links(task, catalog);
  }
  storage_drop_unused(setup);
  if (task->db->set_up_changes != changes) touch_schema(task);
}

typedef struct Attempt {
  Setup setup;
  Change change;
  void *argument;
} Attempt;

static bool attempt_change(Task *task, void *argument) {
  (void)task;
  Attempt *attempt = argument;
  bool keep = attempt->change(&attempt->setup, attempt->argument);
  catalog_release(attempt->setup.catalog);
  return keep;
}

void setup_run(Task *task, Connection *connection, Change change, void *argument) {
  Attempt attempt = {{.task = task, .connection = connection}, change, argument};
  /* The authorizer must know what held before. A failure here shows again under the lock. */
  Task after = {.db = task->db};
  bool in_transaction = !sqlite3_get_autocommit(task->db->handle);
  connection_refresh(&after, connection);
  task_end(&after);
  db_report_rollback(task, in_transaction);
  atomic_savepoint(task, attempt_change, &attempt);
  if (attempt.setup.wants_foreign_keys_off && task->rc == SQLITE_ERROR &&
      sqlite3_get_autocommit(task->db->handle)) {
    task_recover(task);
    attempt.setup = (Setup){.task = task, .connection = connection};
    query_change(task, "PRAGMA foreign_keys = OFF", NO_VALUES);
    atomic_savepoint(task, attempt_change, &attempt);
    query_change(task, "PRAGMA foreign_keys = ON", NO_VALUES);
    if (failed(task)) host_set_flag(task->db->handle, SQLITE_DBCONFIG_ENABLE_FKEY, true);
  }
  /* The change has been made or refused. If this fails, the next call catches up. */
  connection_refresh(&after, connection);
  task_end(&after);
  if (failed(task) && connection->hiding.on) temp_objects_refresh(connection);
}

void setup_refresh(Task *task, Connection *connection, const char *trashing) {
  Setup setup = {.task = task, .connection = connection, .within_statement = true};
  journal_borrow_until_commit(task);
  Catalog *catalog = setup_begin(&setup);
  Table *table = catalog ? catalog_find(catalog, trashing) : NULL;
  if (table) table->trash = "";
  setup_complete(&setup);
  catalog_release(setup.catalog);
}
