#include "ext/setup/sync.h"

#include "ext/base/query.h"
#include "ext/catalog/load.h"
#include "ext/catalog/store.h"
#include "ext/rules/triggers/drop_cascade.h"
#include "ext/setup/core_tables.h"
#include "ext/setup/deferred.h"
#include "ext/setup/drop_watch.h"
#include "ext/setup/install.h"
#include "ext/setup/migration/migrate.h"
#include "ext/setup/migration/upgrade.h"
#include "ext/setup/repair.h"
#include "ext/setup/setup.h"
#include "ext/setup/storage.h"
#include "ext/setup/temp_objects.h"
#include "ext/setup/vanished_rows.h"

typedef struct Sync {
  Json answers;
  Names warnings;
  Names wiped;
  bool installed;
} Sync;

/* In the middle of a rebuild a table is gone, and the rules that name it stop the RENAME that would
 * bring it back. Then the rules only go away, and every record stays for the sync. */
static bool suspend_as_it_stands(Task *task, const Catalog *catalog) {
  bool table_is_gone = false;
  for (int i = 0; i < catalog->tables.count; i++) {
    table_is_gone |= catalog->tables.items[i]->missing && catalog->tables.items[i]->drift;
  }
  if ((!table_is_gone && !catalog->lost.count) || catalog->from_copy) return false;
  Strays rules = {0};
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (is_rule(entry) && !has_prefix(entry->name, "_tombstone_names_"))
      PUSH(task, rules.items, rules.count, entry);
  }
  rules_drop(task, &catalog->schema, rules);
  query_change(task, "INSERT OR REPLACE INTO main._tombstone_meta VALUES ('suspended', 1)",
               NO_VALUES);
  return true;
}

/* The file may be a copy without sqlite_stat1, or have a parent that was rebuilt since. */
static bool watch_again(Setup *setup, const Catalog *catalog) {
  for (int i = 0; i < catalog->schema.count; i++) {
    if (has_prefix(catalog->schema.entries[i].name, "_tombstone_" KEEP))
      return drop_watch_begin(setup);
  }
  return false;
}

static bool suspend_rules(Setup *setup) {
  Task *task = setup->task;
  /* Where nothing is marked there is nothing to do, so that a migration can always call both. */
  if (!store_check_format(task)) return false;
  /* A migration that copies a table must see its deleted rows. */
  temp_objects_lift(task, setup->connection, true);
  const Catalog *known = connection_refresh(task, setup->connection);
  if (!known) return false;
  if (known->suspended) return watch_again(setup, known);
  if (suspend_as_it_stands(task, known)) return true;
  setup_begin(setup);
  setup_complete(setup);
  if (failed(task)) return false;
  Catalog *catalog = setup->catalog;
  if (has_unfinished_work(task, catalog)) repair_unfinished_work(task, catalog);
  storage_forget_copies(task, catalog);
  vanished_rows_prepare(task, catalog);
  catalog->suspended = true;
  store_save(task, catalog);
  Rules rules = rules_generate(task, catalog);
  int unguarded = rules.count;
  add_drop_cascade_guards(&rules, catalog);
  if (rules.count > unguarded && !drop_watch_begin(setup)) rules.count = unguarded;
  rules_install(task, catalog, rules);
  return true;
}

static bool suspend(Setup *setup, void *argument) {
  bool changed = suspend_rules(setup);
  ((Sync *)argument)->warnings = setup->warnings;
  return changed;
}

const char *setup_suspend(Task *task, Connection *connection) {
  Sync sync = {0};
  setup_run(task, connection, suspend, &sync);
  if (!failed(task)) connection->hiding.migrating = connection->hiding.on;
  return setup_result(&(Setup){.task = task, .warnings = sync.warnings}, "");
}

bool setup_resume(Setup *setup, Json answers, Names *wiped) {
  Task *task = setup->task;
  if (!store_check_format(task)) return false;
  setup_load(setup);
  Catalog *catalog = setup->catalog;
  if (failed(task)) return false;
  core_tables_ensure(setup);
  upgrade_format(task, catalog);
  storage_settle_copies(task, catalog);
  bool was_suspended = catalog->suspended;
  catalog->suspended = false;
  vanished_rows_report(setup, wiped);
  if (was_suspended || has_drifted(catalog)) repair_drift(setup, answers);
  setup_complete(setup);
  if (was_suspended) drop_watch_end(task);
  if (!failed(task)) repair_log(task, setup->catalog);
  if (!failed(task) && has_unfinished_work(task, setup->catalog))
    repair_unfinished_work(task, setup->catalog);
  if (!failed(task)) repair_stale_links(task, setup->catalog);
  return !failed(task);
}

static bool resume(Setup *setup, void *argument) {
  Sync *sync = argument;
  sync->installed = setup_resume(setup, sync->answers, &sync->wiped);
  sync->warnings = setup->warnings;
  return sync->installed;
}

const char *setup_sync(Task *task, Connection *connection, const char *options) {
  static const OptionRule rules[] = {{"columns", JSON_OBJECT, NULL}, END_OF_RULES};
  const char *columns = option_text(options_read(task, options, rules), "columns");
  Sync sync = {0};
  if (columns) sync.answers = json_read(task, columns, JSON_OBJECT, "option \"columns\"");
  setup_run(task, connection, resume, &sync);
  if (sync.installed) run_deferred(task, &sync.warnings);
  return setup_result(
      &(Setup){.task = task, .warnings = sync.warnings},
      sync.wiped.count ? format(task, "\"wiped\":%s", json_of_names(task, sync.wiped)) : "");
}
