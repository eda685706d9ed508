#include "ext/setup/uninstall.h"

#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/catalog/load.h"
#include "ext/catalog/setup_copy.h"
#include "ext/rules/deleted.h"
#include "ext/setup/core_tables.h"
#include "ext/setup/drop_watch.h"
#include "ext/setup/install.h"
#include "ext/setup/rebuild.h"
#include "ext/setup/setup.h"
#include "ext/setup/sync.h"

typedef struct Uninstall {
  Outcome outcome;
  bool dry;
  EmptyTrash empty_trash;
  const char *result;
} Uninstall;

/* Only a trash table's rows are somebody's only copy. */
static void drop_table(Setup *setup, const char *name, Outcome outcome) {
  Task *task = setup->task;
  Int64 rows =
      has_prefix(name, "_tombstone_trash_")
          ? query_int(task, format(task, "SELECT count(*) FROM main.\"%w\"", name), NO_VALUES)
          : 0;
  if (rows && outcome != OUTCOME_PURGE) {
    task_fail(
        task, SQLITE_ERROR,
        "%s has %lld trashed row(s) that Tombstone can no longer restore; copy them out, and set the option \"deleted\" to \"purge\"",
        name, rows);
  }
  drop_object(task, "TABLE", name);
}

/* It needs none of our records. */
static void drop_everything(Setup *setup, Outcome outcome) {
  Task *task = setup->task;
  Schema schema = schema_read(task);
  Strays rules = rules_strays(task, &schema, (Rules){0});
  rules_drop(task, &schema, rules);
  if (schema_find_trigger(&schema, "_tombstone_" WHOLE_COPY)) drop_watch_end(task);
  for (int i = 0; i < rules.count; i++) {
    if (same_text(rules.items[i]->type, "index")) drop_object(task, "INDEX", rules.items[i]->name);
  }
  for (int i = 0; i < schema.count; i++) {
    const SchemaEntry *entry = &schema.entries[i];
    if (is_public_view(entry)) drop_object(task, "VIEW", entry->name);
    if (has_prefix(entry->name, "_tombstone_") && schema_is_table(entry))
      drop_table(setup, entry->name, outcome);
    if (!same_text(entry->type, "trigger") || is_rule(entry) ||
        !is_public_view(schema_find(&schema, entry->table)))
      continue;
    setup_warn(setup, format(task, "your trigger %s has gone with %s", entry->name, entry->table));
  }
}

/* Returns false, with a warning, if our records are damaged and the rows need not be restored. */
static bool can_read_records(Setup *setup, Outcome outcome) {
  Task attempt = {.db = setup->task->db};
  catalog_release(catalog_load(&attempt, false));
  bool damaged = attempt.rc == SQLITE_ERROR && outcome != OUTCOME_RESTORE;
  if (damaged) {
    task_end(&attempt);
    setup_warn(
        setup,
        "Tombstone's records were damaged, so stamped rows and trash tables of your own naming stay as they are");
  }
  task_merge(setup->task, &attempt);
  return !damaged;
}

static void warn_of_dependents(Setup *setup, Names tables) {
  Task *task = setup->task;
  Schema schema = schema_read(task);
  for (int i = 0; i < schema.count; i++) {
    const SchemaEntry *entry = &schema.entries[i];
    if (!entry->sql || same_text(entry->type, "table") || same_text(entry->type, "index")) continue;
    bool uses = text_contains(entry->sql, "tombstone_");
    for (int j = 0; j < tables.count * KIND_COUNT && !uses; j++) {
      const char *name =
          format(task, "%s%s", tables.items[j / KIND_COUNT], kind_suffixes[j % KIND_COUNT]);
      uses = text_contains(entry->sql, name) && !schema_find(&schema, name);
    }
    if (uses)
      setup_warn(setup, format(task, "your %s %s seems to use Tombstone; change or drop it",
                               entry->type, entry->name));
  }
}

static Names marked_tables(Task *task, const Catalog *catalog) {
  Names names = {0};
  for (int i = 0; i < catalog->tables.count; i++) {
    if (catalog->tables.items[i]->marked)
      names_add(task, &names, copy_text(task, catalog->tables.items[i]->name));
  }
  return names;
}

/* All tables are settled together, since they may need each other's rows. Then each says what is
 * left. */
static void settle_all(Setup *setup, const Uninstall *uninstall) {
  const Catalog *catalog = setup->catalog;
  if (uninstall->outcome < OUTCOME_KEEP)
    uninstall->empty_trash(setup->task, setup->connection, NULL,
                           uninstall->outcome == OUTCOME_RESTORE);
  for (int rank = catalog->group_count - 1; rank >= 0; rank--) {
    for (int i = 0; i < catalog->groups[rank].count && !failed(setup->task); i++) {
      const Table *table = catalog->groups[rank].items[i];
      if (table->marked)
        settle_deleted_rows(setup, table, uninstall->outcome, uninstall->empty_trash);
    }
  }
}

/* With no table marked, the set-up puts back the constraints that its options changed. */
static void unmark_all(Setup *setup) {
  Catalog *catalog = setup->catalog;
  for (int i = 0; i < catalog->tables.count; i++) {
    Table *table = catalog->tables.items[i];
    unmark(table);
    /* Its record may be lost, and only a table that has one is looked at. */
    if (!table->record.options) table->record.options = "{}";
  }
  setup_complete(setup);
}

static bool uninstall_all(Setup *setup, void *argument) {
  Task *task = setup->task;
  Uninstall *uninstall = argument;
  Names tables = {0};
  if (!can_read_records(setup, uninstall->outcome)) {
    drop_everything(setup, uninstall->outcome);
    if (setup_begin(setup)) unmark_all(setup);
  } else if (setup_resume(setup, (Json){0}, &(Names){0}) && setup_begin(setup)) {
    tables = marked_tables(task, setup->catalog);
    settle_all(setup, uninstall);
    unmark_all(setup);
  }
  drop_everything(setup, uninstall->outcome);
  warn_of_dependents(setup, tables);
  uninstall->result =
      setup_result(setup, format(task, "\"tables\":%s", json_of_names(task, tables)));
  return !uninstall->dry;
}

const char *setup_uninstall(Task *task, Connection *connection, const char *options,
                            EmptyTrash empty_trash) {
  static const OptionRule rules[] = {
      {"deleted", JSON_TEXT, outcome_names}, {"dry_run", JSON_BOOL, NULL}, END_OF_RULES};
  Json given = options_read(task, options, rules);
  Uninstall uninstall = {(Outcome)option_choice(given, "deleted", outcome_names, OUTCOME_UNSAID),
                         option_flag(given, "dry_run", false), empty_trash, ""};
  if (uninstall.dry) journal_require(task, "a dry run");
  if (!failed(task)) setup_run(task, connection, uninstall_all, &uninstall);
  return uninstall.result;
}
