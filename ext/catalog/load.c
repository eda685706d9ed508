#include "ext/catalog/load.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/catalog/derive.h"
#include "ext/catalog/losses.h"
#include "ext/catalog/meta.h"
#include "ext/catalog/options.h"
#include "ext/catalog/record.h"
#include "ext/catalog/relations.h"
#include "ext/catalog/setup_copy.h"
#include "ext/catalog/store.h"
#include "ext/catalog/user_triggers.h"

/* Returns how many records there should be. */
static Int64 read_settings(Task *task, Catalog *catalog) {
  Int64 records = 0;
  for (Query q = query_open(task, "SELECT name, value FROM " SET_UP_ROWS, NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 0);
    Int64 number = column_int(&q, 1);
    if (same_text(name, "suspended")) catalog->suspended = number != 0;
    if (same_text(name, "tables")) records = number;
    if (same_text(name, "last_id") && number > 0 && number <= LAST_ID) {
      catalog->next_id = (int)number + 1;
    }
    const char *json = same_text(name, "defaults") ? column_text(&q, 1) : NULL;
    if (json) catalog->defaults_json = json;
  }
  return records;
}

static bool has_record(Tables records, Int64 id) {
  for (int i = records.count - 1; i >= 0; i--) {
    if (records.items[i]->id == id) return true;
  }
  return false;
}

/* Adds the records, as tables that are missing until they are matched. */
static void read_records(Task *task, Catalog *catalog, Tables *records, const char *sql,
                         Values values) {
  for (Query q = query_open(task, sql, values); query_next(&q);) {
    Int64 id = column_int(&q, 0);
    TableRecord record = {column_text(&q, 1), column_text(&q, 2), column_text(&q, 3),
                          column_text(&q, 4), column_text(&q, 5), column_text(&q, 6),
                          column_text(&q, 7)};
    if (id < 1 || id > LAST_ID || !record.name) {
      task_fail(task, SQLITE_ERROR, "table %lld is not valid", id);
    }
    Table *table = task_alloc(task, 1, sizeof *table);
    if (!table || (catalog->from_copy && has_record(*records, id))) continue;
    *table = (Table){.id = (int)id, .name = record.name, .record = record, .missing = true};
    if (table->id >= catalog->next_id) catalog->next_id = table->id + 1;
    PUSH(task, records->items, records->count, table);
  }
}

/* What a tool has emptied or dropped comes from the copy in the schema. */
static Tables read_set_up(Task *task, Catalog *catalog) {
  Tables records = {0};
  bool has_settings = store_has_settings(task);
  Int64 expected = has_settings ? read_settings(task, catalog) : 0;
  if (schema_find(&catalog->schema, "_tombstone_tables")) {
    read_records(
        task, catalog, &records,
        "SELECT id, name, options, stamp, trash, columns, key, state FROM main._tombstone_tables ORDER BY id",
        NO_VALUES);
  }
  catalog->from_copy =
      !has_settings || records.count < expected || (!records.count && catalog->format == 1);
  Value copy = text_value(catalog->from_copy ? copy_read(task, &catalog->schema).parts : NULL);
  if (catalog->from_copy) read_records(task, catalog, &records, copied_tables, VALUES(copy));
  if (!has_settings) {
    const char *defaults = query_text(task, COPIED_DEFAULTS, VALUES(copy));
    if (defaults) catalog->defaults_json = defaults;
    catalog->copy = copy.bytes;
    catalog->suspended = schema_find_trigger(&catalog->schema, "_tombstone_" WHOLE_COPY) != NULL;
  }
  catalog->defaults = options_read(task, catalog->defaults_json, database_defaults);
  return records;
}

/* A table of ours that has outlived its record must not pass to another table of the user's. */
static void pass_over_used_ids(Catalog *catalog) {
  for (int i = 0; i < catalog->schema.count; i++) {
    const char *name = catalog->schema.entries[i].name;
    if (!has_prefix(name, "_tombstone_") || !schema_is_table(&catalog->schema.entries[i])) continue;
    while (*name && !is_digit(*name)) {
      name++;
    }
    if (number_at(name) >= catalog->next_id && number_at(name) < LAST_ID)
      catalog->next_id = number_at(name) + 1;
  }
}

static bool is_trash_table(Tables records, const char *name) {
  for (int i = 0; i < records.count; i++) {
    if (same_name(records.items[i]->record.trash, name)) return true;
  }
  return false;
}

static void read_tables(Task *task, Catalog *catalog, Tables records) {
  for (int i = 0; i < catalog->schema.count && !failed(task); i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (name_is_internal(entry->name) || !schema_is_table(entry)) continue;
    if (is_trash_table(records, entry->name)) continue;
    Table *table = task_alloc(task, 1, sizeof *table);
    if (!table) return;
    *table = (Table){.name = entry->name, .shape = shape_read(task, &catalog->schema, entry)};
    PUSH(task, catalog->tables.items, catalog->tables.count, table);
  }
  catalog->present_count = catalog->tables.count;
}

static void read_statistics(Task *task, const Catalog *catalog) {
  if (!schema_find(&catalog->schema, "sqlite_stat1")) return;
  for (Query q = query_open(task, "SELECT tbl, idx, stat FROM main.sqlite_stat1", NO_VALUES);
       query_next(&q);) {
    Table *table = catalog_find(catalog, column_text(&q, 0));
    const char *statistics = table ? column_text(&q, 2) : NULL;
    if (statistics) shape_add_statistics(&table->shape, column_text(&q, 1), statistics);
  }
}

static void trace_columns(Task *task, Table *table, const SchemaEntry *trigger) {
  Names tracked = table->tracked = json_names(task, table->record.columns, "columns");
  Names traced = trigger && trigger->sql ? names_in_trigger(task, trigger->sql) : (Names){0};
  /* A record without a key may have its columns from the trash table, whose order is no guide. */
  table->traced = trigger && traced.count == tracked.count &&
                  (table->record.key || names_equal(traced, tracked));
  if (!table->traced) traced = tracked;
  for (int i = 0; i < tracked.count; i++) {
    const Column *column = shape_column(&table->shape, traced.items[i]);
    /* A column that was dropped stays listed, and another may since have taken its name. */
    for (int j = 0; j < tracked.count && column && same_name(column->name, tracked.items[i]); j++) {
      if (j != i && same_name(traced.items[j], column->name)) column = NULL;
    }
    const char *now = column ? column->name : NULL;
    PUSH(task, table->tracked_now.items, table->tracked_now.count, now);
  }
}

static void note_drift(Task *task, Table *table) {
  const TableRecord *record = &table->record;
  bool same_columns = names_equal(table->tracked, table->tracked_now);
  if (!same_text(table->name, record->name)) {
    table->drift = format(task, "was renamed from %s", record->name);
  } else if (table->marked && !table->traced) {
    table->drift = "has lost its triggers, and is not protected";
  } else if (!same_columns ||
             (record->trash && table->tracked.count != table->shape.column_count)) {
    table->drift = "has changed its columns";
  } else if (!names_equal(json_names(task, record->key, "key"), table_key_names(task, table))) {
    table->drift = "has changed its primary key";
  }
}

static void attach(Task *task, Table *table, Table *record, const SchemaEntry *trigger) {
  table->id = record->id;
  table->record = record->record;
  table->marked = table->record.options != NULL;
  table->options_json = table->record.options;
  table->options = options_read(task, table->options_json, table_options);
  trace_columns(task, table, trigger);
  if (failed(task) || table == record) return;
  record->missing = false;
  if (!table->record.key) table->record.key = json_of_names(task, table_key_names(task, table));
  note_drift(task, table);
  if (table->marked) record_read_stamp(task, table);
}

static void match_records(Task *task, Catalog *catalog, Tables records) {
  /* A name trigger knows best. Only without one do we go by the stored name. */
  for (int i = 0; i < records.count; i++) {
    const SchemaEntry *trigger =
        schema_find_trigger(&catalog->schema, name_trigger_name(task, records.items[i]->id));
    Table *table = trigger ? catalog_find(catalog, trigger->table) : NULL;
    if (table && !table->id) attach(task, table, records.items[i], trigger);
  }
  for (int i = 0; i < records.count; i++) {
    Table *record = records.items[i];
    Table *table = record->missing ? catalog_find(catalog, record->name) : NULL;
    if (table && !table->id) attach(task, table, record, NULL);
    if (!record->missing) continue;
    attach(task, record, record, NULL);
    if (record->marked && !record->record.state) record->drift = "no longer exists";
    PUSH(task, catalog->tables.items, catalog->tables.count, record);
  }
}

void catalog_relate_again(Task *task, Catalog *catalog) {
  catalog->relations = (Relations){0};
  catalog->lost = (Names){0};
  for (int i = 0; i < catalog->tables.count; i++) {
    catalog->tables.items[i]->parents = catalog->tables.items[i]->children = (Relations){0};
  }
  if (!failed(task)) relations_load(task, catalog);
  catalog_derive(task, catalog);
}

static bool lacks_text(const Catalog *catalog, const char *table, const char *text) {
  const SchemaEntry *entry = table ? schema_find(&catalog->schema, table) : NULL;
  return entry && entry->sql && !text_contains(entry->sql, text);
}

/* A file of format 1 gets these columns only when its tables can be altered. */
static void find_kept_reasons(Task *task, const Catalog *catalog) {
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    table->keeps_reason =
        table->reason && !lacks_text(catalog, table->record.trash, "_ts_reason") &&
        !lacks_text(catalog, format(task, "_tombstone_ledger_%d", table->id), "reason");
  }
}

static void load(Task *task, Catalog *catalog, bool always) {
  /* An open query holds one read transaction for all that follows. */
  Query snapshot = query_open(task, "SELECT count(*) FROM main.sqlite_master", NO_VALUES);
  query_next(&snapshot);
  catalog->format = store_check_format(task);
  catalog->installed = catalog->format != 0;
  if (catalog->installed || always) {
    catalog->schema = schema_read(task);
    Tables records = catalog->installed ? read_set_up(task, catalog) : (Tables){0};
    pass_over_used_ids(catalog);
    read_tables(task, catalog, records);
    read_statistics(task, catalog);
    if (!failed(task)) match_records(task, catalog, records);
    catalog_relate_again(task, catalog);
    read_user_triggers(task, catalog);
    find_kept_reasons(task, catalog);
    if (catalog->installed && !failed(task)) note_losses(task, catalog);
  }
  query_close(&snapshot);
}

Catalog *catalog_load(Task *task, bool always) {
  if (failed(task)) return NULL;
  Catalog *catalog = sqlite3_malloc64(sizeof *catalog);
  if (!catalog) {
    task_out_of_memory(task);
    return NULL;
  }
  *catalog = (Catalog){.memory.db = task->db, .references = 1, .defaults_json = "{}", .next_id = 1};
  Task *memory = &catalog->memory;
  load(memory, catalog, always);
  if (!failed(memory)) return catalog;
  if (memory->rc == SQLITE_ERROR && catalog->installed) {
    task_fail(
        task, SQLITE_ERROR,
        "the _tombstone_ tables are damaged (%S); put them back from a backup, or run tombstone_uninstall()",
        task_recover(memory));
  }
  task_merge(task, memory);
  sqlite3_free(catalog);
  return NULL;
}

static sqlite3_uint64 hash_rows(Task *task, const char *sql, sqlite3_uint64 hash) {
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    Value text = column_borrow(&q, 0);
    if (text.length) hash = hash * 0x100000001b3U + hash_bytes(text.bytes, (size_t)text.length);
  }
  return hash;
}

Int64 catalog_fingerprint(Task *task) {
  static const struct {
    const char *table, *row;
  } sources[] = {
      {"sqlite_stat1", "quote(tbl) || quote(idx) || quote(stat)"},
      {"_tombstone_meta WHERE name < '~'", "quote(name) || quote(value)"},
      {"_tombstone_relations", "id || ',' || child || ',' || parent || definition"}, /* format 1 */
      {"_tombstone_tables",
       "id || quote(name) || quote(options) || quote(stamp) || quote(trash)"
       " || quote(columns) || quote(key) || quote(state)"}};
  sqlite3_uint64 hash = hash_rows(task, "SELECT sql FROM main.sqlite_master", 0);
  for (int i = 0; i < COUNT_OF(sources) && !failed(task); i++) {
    /* A table that is absent or damaged is for catalog_load to judge. */
    Task attempt = {.db = task->db};
    hash = hash_rows(
        &attempt, format(task, "SELECT %s FROM main.%s", sources[i].row, sources[i].table), hash);
    if (attempt.rc == SQLITE_ERROR) task_end(&attempt);
    task_merge(task, &attempt);
  }
  return (Int64)(hash >> 1);
}
