#include "ext/setup/sync.h"

#include "ext/base/query.h"
#include "ext/catalog/load.h"
#include "ext/catalog/store.h"
#include "ext/setup/install.h"
#include "ext/setup/migration/migrate.h"
#include "ext/setup/migration/upgrade.h"
#include "ext/setup/repair.h"
#include "ext/setup/setup.h"
#include "ext/setup/storage.h"
#include "ext/setup/temp_objects.h"

typedef struct Sync {
  Json answers;
  const char *result;
} Sync;

/* Where nothing is marked there is nothing to do, so that a migration can always call both. */
static bool is_installed(Setup *setup, Sync *sync) {
  sync->result = setup_result(setup, "");
  return store_check_format(setup->task) != 0;
}

/* In the middle of a rebuild a table is gone, and the rules that name it stop the RENAME that would
 * bring it back. Then the rules only go away, and every record stays for the sync. */
static bool suspend_as_it_stands(Task *task, const Catalog *catalog) {
  bool table_is_gone = false;
  for (int i = 0; i < catalog->tables.count; i++) {
    table_is_gone |= catalog->tables.items[i]->missing && catalog->tables.items[i]->drift;
  }
  if (!table_is_gone && !catalog->lost.count) return false;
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

static bool suspend(Setup *setup, void *argument) {
  Task *task = setup->task;
  if (!is_installed(setup, argument)) return false;
  /* A migration that copies a table must see its deleted rows. */
  temp_objects_lift(task, setup->connection, true);
  const Catalog *known = connection_refresh(task, setup->connection);
  if (!known || known->suspended) return false;
  if (suspend_as_it_stands(task, known)) return true;
  setup_begin(setup);
  setup_complete(setup);
  if (failed(task)) return false;
  Catalog *catalog = setup->catalog;
  if (has_unfinished_work(task, catalog)) repair_unfinished_work(task, catalog);
  storage_forget_copies(task, catalog);
  catalog->suspended = true;
  store_save(task, catalog);
  rules_install(task, catalog, rules_generate(task, catalog));
  ((Sync *)argument)->result = setup_result(setup, "");
  return true;
}

const char *setup_suspend(Task *task, Connection *connection) {
  Sync sync = {.result = ""};
  setup_run(task, connection, suspend, &sync);
  if (!failed(task)) connection->hiding.migrating = connection->hiding.on;
  return sync.result;
}

static bool resume(Setup *setup, void *argument) {
  Task *task = setup->task;
  Sync *sync = argument;
  if (!is_installed(setup, sync)) return false;
  Catalog *catalog = setup->catalog = catalog_load(task, true);
  if (!catalog) return false;
  upgrade_format(task, catalog);
  storage_settle_copies(task, catalog);
  bool was_suspended = catalog->suspended;
  catalog->suspended = false;
  if (was_suspended || has_drifted(catalog)) repair_drift(setup, sync->answers);
  setup_complete(setup);
  if (!failed(task) && has_unfinished_work(task, setup->catalog))
    repair_unfinished_work(task, setup->catalog);
  sync->result = setup_result(setup, "");
  return true;
}

const char *setup_sync(Task *task, Connection *connection, const char *options) {
  static const OptionRule rules[] = {{"columns", JSON_OBJECT, NULL}, END_OF_RULES};
  const char *columns = option_text(options_read(task, options, rules), "columns");
  Sync sync = {.result = ""};
  if (columns) sync.answers = json_read(task, columns, JSON_OBJECT, "option \"columns\"");
  setup_run(task, connection, resume, &sync);
  return sync.result;
}
