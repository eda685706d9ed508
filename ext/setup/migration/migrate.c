#include "ext/setup/migration/migrate.h"

#include "ext/setup/repair.h"

#include "ext/base/masks.h"
#include "ext/base/query.h"
#include "ext/catalog/adopt.h"
#include "ext/catalog/derive.h"
#include "ext/catalog/load.h"
#include "ext/catalog/options.h"
#include "ext/catalog/record.h"
#include "ext/catalog/store.h"
#include "ext/rules/deleted.h"
#include "ext/rules/links.h"
#include "ext/setup/install.h"
#include "ext/setup/migration/renames.h"
#include "ext/setup/rebuild.h"
#include "ext/setup/storage.h"

/* A default is SQL from the schema, so it is worked out as one: in a table. */
static const char *default_of(Task *task, const Column *column) {
  if (!column->default_sql || column->generated) return "NULL";
  query_change(task,
               format(task, "CREATE TABLE main._tombstone_default(value %s DEFAULT %s)",
                      affinity_types[column->affinity], column->default_sql),
               NO_VALUES);
  query_change(task, "INSERT INTO main._tombstone_default DEFAULT VALUES", NO_VALUES);
  Value value = query_value(task, "SELECT value FROM main._tombstone_default", NO_VALUES);
  drop_object(task, "TABLE", "_tombstone_default");
  return sql_literal(task, value, AFFINITY_BLOB);
}

/* The values of a dropped column stay in the trash table until their row leaves it. */
static void migrate_trash(Setup *setup, const Table *table, bool new_live) {
  Task *task = setup->task;
  storage_widen_trash(setup, table);
  Text assignments = text_new(task);
  if (new_live) text_add(&assignments, "_ts_live = %s", table->stamp.live_literal);
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    int old = names_find(table->tracked_now, column->name);
    const char *value =
        old < 0 ? default_of(task, column) : sql_name(task, table->tracked.items[old]);
    if (old >= 0 && !table->traced) {
      value = sql_with_affinity(task, value, column->affinity);
    } else if (old >= 0 && same_name(table->tracked.items[old], column->name)) {
      continue;
    }
    if (old >= 0) require_unmasked(task, MASK_READ, table->trash, table->tracked.items[old]);
    require_unmasked(task, MASK_UPDATE, table->trash, column->name);
    text_join(&assignments, ", ", "\"%w\" = %s", column->name, value);
  }
  for (int i = 0; i < table->tracked.count; i++) {
    const char *old = table->tracked.items[i];
    if (!table->tracked_now.items[i] || shape_column(&table->shape, old)) continue;
    text_join(&assignments, ", ", "\"%w\" = NULL", old);
  }
  if (!assignments.length) return;
  const char *filter = table->trash_shared ? " WHERE _table = ?1" : "";
  query_change(
      task,
      format(task, "UPDATE main.\"%w\" SET %s%s", table->trash, text_of(&assignments), filter),
      VALUES(text_value(table->name)));
}

/* The condition that the old ledger entry r names c, or NULL if its key columns are gone. */
static const char *named_by_old_key(const Writer *w, const Table *table, Names key) {
  Text terms = text_new(w->task);
  for (int i = 0; i < key.count; i++) {
    const Column *column = shape_column(&table->shape, table_name_now(table, key.items[i]));
    if (!column) return NULL;
    text_join(&terms, " AND ", "%s = +r.k%d", sql_column(w->task, "c", column), i + 1);
  }
  if (key.count) return text_of(&terms);
  return table->shape.rowid ? format(w->task, "c.\"%w\" = r.k1", table->shape.rowid) : NULL;
}

/* Writes the ledger anew, under the key that the table has now. */
static void migrate_ledger(Setup *setup, const Table *table) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  Place base = in_base(table);
  const char *ledger = ledger_name(&w, table);
  Names old_key = json_names(task, table->record.key, "key");
  if (!old_key.count && table->shape.rowid) {
    if (query_int(task, format(task, "SELECT 1 FROM %s", ledger), NO_VALUES)) {
      setup_warn(
          setup,
          format(
              task,
              "%s had no primary key, so its deleted rows are matched to their deletions by rowid order; check %s_trash",
              table->name, table->name));
    }
    Table keyless = *table;
    keyless.shape.key_count = 0;
    keyless.shape.integer_key = false;
    keyless.shape.rowid = sql_name(task, table->shape.rowid);
    repair_ledger(task, setup->catalog, &keyless);
  }
  const char *named = named_by_old_key(&w, table, old_key);
  const char *record = format(task, "r.deletion, r.since, r.named, r.dangling, r.live, r.restamp%s",
                              reason_field(table, ", r.reason"));
  const char *definition = ledger_definition(task, table);
  query_change(task, format(task, "CREATE TABLE main._tombstone_entries%s", definition), NO_VALUES);
  if (named) {
    query_change(
        task,
        format(task,
               "INSERT OR IGNORE INTO main._tombstone_entries SELECT %s, %s FROM %s r, %s AND %s",
               name_list(&w, base, IDENTITY, "c"), record, ledger, deleted_rows(&w, base), named),
        NO_VALUES);
  } else {
    setup_warn(setup, format(task,
                             "%s has a new key: its deleted rows can be restored, but their "
                             "deletions cannot be undone as a whole",
                             table->name));
  }
  drop_object(task, "TABLE", ledger + strlen(w.schema));
  query_change(task, format(task, "CREATE TABLE %s%s", ledger, definition), NO_VALUES);
  query_change(task, format(task, "INSERT INTO %s SELECT * FROM main._tombstone_entries", ledger),
               NO_VALUES);
  query_change(task, "DROP TABLE main._tombstone_entries", NO_VALUES);
}

static bool key_has_changed(Task *task, const Table *table) {
  Names key = json_names(task, table->record.key, "key");
  for (int i = 0; i < key.count; i++) {
    key.items[i] = table_name_now(table, key.items[i]);
  }
  return !names_equal(key, table_key_names(task, table));
}

/* The unlinked children are named by their keys, which may have another type now, or be gone. */
static void migrate_links(Setup *setup, const Table *table, bool new_key) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (!keeps_links(relation) || relation->fresh) continue;
    const char *links = links_name(&w, relation);
    if (!schema_find(&setup->catalog->schema, links + strlen(w.schema))) continue;
    if (new_key) {
      query_change(task, format(task, "DROP TABLE %s", links), NO_VALUES);
      setup_warn(setup, format(task,
                               "%s has a new key, so restoring rows of %s will not link its "
                               "rows again",
                               table->name, relation->parent->name));
    }
    for (int j = 0; j < table->shape.key_count && !new_key && !table->traced; j++) {
      const char *slot = format(task, "k%d", j + 1);
      query_change(task,
                   format(task, "UPDATE OR REPLACE %s SET %s = %s", links, slot,
                          sql_with_affinity(task, slot, table->shape.key[j].column->affinity)),
                   NO_VALUES);
    }
  }
}

/* A migration can change what means "live", say from NULL to 0. The old stamp would then take every
 * row for deleted. Returns whether it was replaced. */
static bool renew_stamp(Setup *setup, Table *table) {
  Task *task = setup->task;
  bool users_word_stands = table->traced && option_find(table->options, "live");
  if (!has_stamp(table) || users_word_stands ||
      !stamp_is_outdated(task, &table->shape, &table->stamp))
    return false;
  const Column *column = table->stamp.column;
  JsonItem old_format = {"format", JSON_TEXT, text_value(format_names[table->stamp.format])};
  table->stamp = stamp_detect(task, &table->shape, column, (Json){0});
  if (task->rc == SQLITE_ERROR) {
    task_recover(task);
    table->stamp = stamp_detect(task, &table->shape, column, (Json){&old_format, 1});
    table->stamp.vouched_to = 0;
  }
  if (failed(task)) return false;
  setup_warn(setup,
             format(task, "in %s.%s, live is now %s, and the format is %s", table->name,
                    column->name, table->stamp.live_literal, format_names[table->stamp.format]));
  return true;
}

/* The options name columns too. One that is gone is added again, or forgotten. Returns
 * whether the live value is new. */
static bool migrate_options(Setup *setup, Table *table) {
  Task *task = setup->task;
  const char *old_stamp = recorded_stamp_column(task, table);
  record_read_stamp(task, table);
  if (old_stamp && !has_stamp(table) && table->strategy == STRATEGY_SOFT && !table->stamp_let_go) {
    task_fail(
        task, SQLITE_ERROR,
        "%s %s, so its deleted rows cannot be told from live ones; add the column again, or run "
        "tombstone_sync('{\"columns\": {%q: {%q: \"new\"}}}') with its new name, or with null to take every row for live",
        table->name, table->drift, json_quoted(task, table->name), json_quoted(task, old_stamp));
  }
  JsonItem changes[] = {{"reason_column", JSON_NULL, {0}},
                        {"column", JSON_NULL, {0}},
                        {"format", JSON_NULL, {0}},
                        {"live", JSON_NULL, {0}}};
  if (table->reason)
    changes[0] = (JsonItem){"reason_column", JSON_TEXT, text_value(table->reason->name)};
  if (has_stamp(table) && (option_given(table->options, "column") ||
                           !same_text(table->stamp.column->name, DEFAULT_COLUMN)))
    changes[1] = (JsonItem){"column", JSON_TEXT, text_value(table->stamp.column->name)};
  bool renewed = renew_stamp(setup, table);
  if (table->stamp.live.type) changes[3] = (JsonItem){"live", JSON_TEXT, table->stamp.live};
  int count = renewed ? COUNT_OF(changes) : old_stamp ? 2 : 1;
  table->options_json = options_merge(task, table->options, (Json){changes, count}, table_options);
  return renewed;
}

/* A table that had deleted rows stays on record: it may be in the middle of a rebuild. */
static void migrate_dropped(Setup *setup, Table *table) {
  Task *task = setup->task;
  if (!table->drift || !table->marked) return;
  Writer w = stored_writer(task, setup->catalog);
  const char *ledger = ledger_name(&w, table);
  table->marked =
      (table->record.trash &&
       query_int(task, format(task, "SELECT 1 FROM %s", storage_recorded_rows(task, table)),
                 NO_VALUES)) ||
      (schema_find(&setup->catalog->schema, ledger) &&
       query_int(task, format(task, "SELECT 1 FROM main.%s", ledger), NO_VALUES));
  setup_warn(
      setup,
      format(task, "%s no longer exists%s", table->name,
             table->marked
                 ? "; its deletions are kept until the table is back, or until tombstone_disable"
                 : ", and is no longer marked"));
}

/* In one statement for each trash table, in case two tables have swapped names. */
static void rename_in_shared_trash(Task *task, const Catalog *catalog, const Table *first) {
  Text cases = text_new(task);
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (!same_name(table->record.trash, first->record.trash)) continue;
    if (table->position < first->position) return;
    if (!same_text(table->name, table->record.name)) {
      text_add(&cases, " WHEN %Q THEN %Q", table->record.name, table->name);
    }
  }
  if (!cases.length) return;
  query_change(task,
               format(task, "UPDATE main.\"%w\" SET _table = CASE _table%s ELSE _table END",
                      first->record.trash, text_of(&cases)),
               NO_VALUES);
}

static void migrate_table(Setup *setup, Table *table) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  const Schema *schema = &setup->catalog->schema;
  bool new_key = key_has_changed(task, table);
  migrate_links(setup, table, new_key);
  if (!table->marked) return;
  bool new_live = migrate_options(setup, table);
  if (failed(task)) return;
  if (table->record.trash && schema_find(schema, table->record.trash))
    migrate_trash(setup, table, new_live);
  if (!has_stamp(table) || !schema_find(schema, ledger_name(&w, table))) return;
  if (new_live) {
    query_change(task,
                 format(task, "UPDATE main.%s SET live = %s", ledger_name(&w, table),
                        table->stamp.live_literal),
                 NO_VALUES);
  }
  if (new_key || !table->traced) migrate_ledger(setup, table);
  repair_ledger(task, setup->catalog, table);
}

void repair_drift(Setup *setup, Json answers) {
  Task *task = setup->task;
  Catalog *catalog = setup->catalog;
  for (int i = 0; i < answers.count; i++) {
    catalog_require(task, catalog, answers.items[i].name);
  }
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    settle_columns(task, catalog->tables.items[i], answers);
  }
  if (answers.count) catalog_relate_again(task, catalog);
  bool has_losses = catalog->loss_count > 0;
  for (int i = 0; i < catalog->loss_count; i++) {
    setup_warn(setup, catalog->losses[i].message);
  }
  rules_drop(task, &catalog->schema, rules_strays(task, &catalog->schema, (Rules){0}));
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (table->record.trash && table->trash_shared) rename_in_shared_trash(task, catalog, table);
  }
  for (int i = 0; i < catalog->tables.count && !failed(task); i++) {
    Table *table = catalog->tables.items[i];
    if (table->missing) {
      migrate_dropped(setup, table);
    } else if (table->record.name) {
      migrate_table(setup, table);
    }
  }
  for (int i = 0; i < catalog->lost.count; i++) {
    setup_warn(setup,
               format(task, "the relation from %s is dropped: a table or column of it is gone",
                      catalog->lost.items[i]));
  }
  catalog_derive(task, catalog);
  if (!failed(task)) storage_prepare(setup);
  setup_reload(setup);
  if (failed(task)) return;
  storage_ensure_ledgers(setup);
  for (int i = 0; i < setup->catalog->present_count && has_losses; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (has_stamp(table)) repair_ledger(task, setup->catalog, table);
  }
  repair_log(task, setup->catalog);
  repair_counts(task, setup->catalog);
}
