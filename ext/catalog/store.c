#include "ext/catalog/store.h"

#include "ext/base/query.h"
#include "ext/catalog/actions.h"
#include "ext/catalog/meta.h"
#include "ext/catalog/options.h"
#include "ext/catalog/relations.h"

int store_check_format(Task *task) {
  if (!query_int(task, "SELECT 1 FROM main.sqlite_master WHERE name = '_tombstone_meta'",
                 NO_VALUES)) {
    return 0;
  }
  Value version =
      query_value(task, "SELECT value FROM main._tombstone_meta WHERE name = 'format'", NO_VALUES);
  if (version.type != SQLITE_INTEGER || version.integer < 1) {
    task_fail(task, SQLITE_ERROR, "_tombstone_meta has no format version");
  } else if (version.integer > FORMAT_VERSION) {
    task_fail(task, SQLITE_CANTOPEN,
              "this database has stored format %lld, which is newer than this release knows (%d); "
              "upgrade Tombstone",
              version.integer, FORMAT_VERSION);
  }
  return failed(task) ? FORMAT_VERSION : (int)version.integer;
}

void store_install(Task *task, const Catalog *catalog) {
  static const char *const public_names[] = {"tombstone_log", "tombstone_events",
                                             "tombstone_tables", "tombstone_relations",
                                             "tombstone_doctor"};
  static const char *const statements[] = {
      "CREATE TABLE main._tombstone_meta(name TEXT PRIMARY KEY, value) WITHOUT ROWID",
      "CREATE TABLE main._tombstone_tables(\n"
      "  id INTEGER PRIMARY KEY, name TEXT NOT NULL, options TEXT, stamp TEXT, trash TEXT,\n"
      "  columns TEXT, key TEXT, state TEXT)",
      "CREATE TABLE main._tombstone_log(\n"
      "  id INTEGER PRIMARY KEY, op TEXT, table_name TEXT, strategy TEXT, at TEXT, actor TEXT,\n"
      "  reason TEXT, row_count INTEGER DEFAULT 0, undone_by INTEGER, held INTEGER DEFAULT 0,\n"
      "  cascading INTEGER DEFAULT 0, skipped TEXT DEFAULT '', done INTEGER DEFAULT 0)",
      "CREATE TABLE main._tombstone_clashes(\n"
      "  id INTEGER PRIMARY KEY AUTOINCREMENT, t INTEGER, newcomer, deleted_row, at REAL)",
      "CREATE VIEW main.tombstone_log AS\n"
      "SELECT id, op, table_name, strategy, at, actor, reason, row_count, undone_by\n"
      "FROM _tombstone_log WHERE op IS NOT NULL",
      "CREATE VIEW main.tombstone_events(\n"
      "  event, id, table_name, row_key, strategy, cascaded, actor, reason) AS\n"
      "SELECT NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL WHERE 0"};
  for (int i = 0; i < COUNT_OF(public_names); i++) {
    if (!schema_find(&catalog->schema, public_names[i])) continue;
    task_fail(task, SQLITE_ERROR, "the name %s is reserved, but is in use here; rename it first",
              public_names[i]);
  }
  for (int i = 0; i < COUNT_OF(statements); i++) {
    query_change(task, statements[i], NO_VALUES);
  }
  query_change(task, "INSERT INTO main._tombstone_meta VALUES ('format', ?1)",
               VALUES(int_value(FORMAT_VERSION)));
}

static const char *stamp_json(Task *task, const Table *table) {
  const Stamp *stamp = &table->stamp;
  if (!table->marked || (!stamp->column && !table->reason)) return NULL;
  Text members = text_new(task);
  if (stamp->column) {
    Text listed = text_new(task);
    for (int i = 0; i < stamp->listed_count; i++) {
      text_join(&listed, ",", "%s", json_of_value(task, stamp->listed[i]));
    }
    text_add(&members,
             "\"column\":%s,\"format\":\"%s\",\"digits\":%d,\"suffix\":\"%s\",\"live\":%s,"
             "\"%s\":[%s]",
             json_quoted(task, stamp->column->name), format_names[stamp->format], stamp->digits,
             stamp->suffix, json_of_value(task, stamp->live),
             stamp->lists_deleted ? "deleted" : "others", text_of(&listed));
    if (stamp->mark.type) text_add(&members, ",\"word\":%s", json_of_value(task, stamp->mark));
    if (stamp->vouched_to) {
      text_add(&members, ",\"vouched_from\":%lld,\"vouched_to\":%lld", stamp->vouched_from,
               stamp->vouched_to);
    }
  }
  if (table->reason) {
    text_join(&members, ",", "\"reason_column\":%s", json_quoted(task, table->reason->name));
  }
  return format(task, "{%s}", text_of(&members));
}

static const Column *recorded_column(Task *task, Table *table, const char *name) {
  if (!name) return NULL;
  const Column *column = shape_column(&table->shape, table_name_now(table, name));
  if (!column) table->drift = format(task, "has lost its column %s", name);
  return column;
}

void store_read_stamp(Task *task, Table *table) {
  static const char *const suffixes[] = {"", "Z", "+00:00", " +00:00", " +0000 UTC", NULL};
  static const OptionRule rules[] = {
      {"column", JSON_TEXT, NULL},          {"format", JSON_TEXT, format_names},
      {"digits", JSON_INTEGER, NULL},       {"suffix", JSON_TEXT, suffixes},
      {"live", JSON_SCALAR, NULL},          {"others", JSON_ARRAY, NULL},
      {"deleted", JSON_ARRAY, NULL},        {"word", JSON_TEXT | JSON_NUMBER, NULL},
      {"vouched_from", JSON_INTEGER, NULL}, {"vouched_to", JSON_INTEGER, NULL},
      {"reason_column", JSON_TEXT, NULL},   END_OF_RULES};
  Json stored = options_read(task, table->record.stamp, rules);
  table->reason = recorded_column(task, table, option_text(stored, "reason_column"));
  Stamp *stamp = &table->stamp;
  *stamp = (Stamp){.column = recorded_column(task, table, option_text(stored, "column"))};
  if (!stamp->column) return;
  Int64 digits = option_int(stored, "digits", 0);
  stamp->digits = digits >= 0 && digits <= 9 ? (int)digits : 0;
  stamp->format = (Format)option_choice(stored, "format", format_names, FORMAT_ISO);
  stamp->suffix = suffixes[option_choice(stored, "suffix", suffixes, 0)];
  stamp->mark = option_value(stored, "word");
  stamp->live = option_value(stored, "live");
  stamp->vouched_from = option_int(stored, "vouched_from", 0);
  stamp->vouched_to = option_int(stored, "vouched_to", 0);
  stamp->lists_deleted = option_given(stored, "deleted");
  const char *listed = option_text(stored, stamp->lists_deleted ? "deleted" : "others");
  Json values = same_text(listed, "[]") ? (Json){0} : json_read(task, listed, JSON_ARRAY, "others");
  for (int i = 0; i < values.count; i++) {
    PUSH(task, stamp->listed, stamp->listed_count, values.items[i].value);
  }
  stamp_prepare(task, stamp);
}

static TableRecord record_of(Task *task, const Table *table) {
  if (table->missing) {
    TableRecord record = table->record;
    record.state = "dropped";
    return record;
  }
  return (TableRecord){.name = table->name,
                       .options = table->marked ? table->options_json : NULL,
                       .stamp = stamp_json(task, table),
                       .trash = table->trash,
                       .columns = json_of_names(task, table_tracked_names(task, table)),
                       .key = json_of_names(task, table_key_names(task, table))};
}

static bool same_field(const char *a, const char *b) {
  return a == b || same_text(a, b);
}

static bool save_table(Task *task, const Table *table) {
  const TableRecord *old = &table->record;
  if (!table->involved) {
    if (!old->name) return false;
    query_change(task, "DELETE FROM main._tombstone_tables WHERE id = ?1",
                 VALUES(int_value(table->id)));
    return true;
  }
  TableRecord now = record_of(task, table);
  if (same_field(now.name, old->name) && same_field(now.options, old->options) &&
      same_field(now.stamp, old->stamp) && same_field(now.trash, old->trash) &&
      same_field(now.columns, old->columns) && same_field(now.key, old->key) &&
      same_field(now.state, old->state)) {
    return false;
  }
  query_change(task,
               "INSERT OR REPLACE INTO main._tombstone_tables"
               " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
               VALUES(int_value(table->id), text_value(now.name), text_value(now.options),
                      text_value(now.stamp), text_value(now.trash), text_value(now.columns),
                      text_value(now.key), text_value(now.state)));
  return true;
}

static bool save_setting(Task *task, const char *name, Value value) {
  Values row = VALUES(text_value(name), value);
  if (query_int(task, "SELECT 1 FROM main._tombstone_meta WHERE name = ?1 AND value = ?2", row)) {
    return false;
  }
  query_change(task, "INSERT OR REPLACE INTO main._tombstone_meta VALUES (?1, ?2)", row);
  return true;
}

static bool save_relations(Task *task, const Catalog *catalog) {
  bool changed = false;
  Text kept = text_new(task);
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (!relation->involved) continue;
    text_join(&kept, ",", "%d", relation->id);
    changed |= save_setting(task, format(task, "relation %d", relation->id),
                            text_value(relation_definition(task, relation)));
  }
  const char *others =
      format(task, "FROM " RELATION_ROWS " AND " ROW_ID " NOT IN (%s)", text_of(&kept));
  if (!query_int(task, format(task, "VALUES ((SELECT 1 %s))", others), NO_VALUES)) return changed;
  query_change(task, format(task, "DELETE %s", others), NO_VALUES);
  return true;
}

bool store_save(Task *task, const Catalog *catalog) {
  /* Format 1 did not reserve the name, so the application may have it. */
  if (!schema_find(&catalog->schema, "tombstone_actions"))
    query_change(task, "CREATE VIEW IF NOT EXISTS main.tombstone_actions AS " ACTIONS_QUERY(""),
                 NO_VALUES);
  bool changed = save_relations(task, catalog);
  for (int i = 0; i < catalog->tables.count; i++) {
    changed |= save_table(task, catalog->tables.items[i]);
  }
  changed |= save_setting(task, "defaults", text_value(catalog->defaults_json));
  changed |= save_setting(task, "suspended", int_value(catalog->suspended));
  /* Ids are never used twice: old log entries and trash rows may still name one. */
  Int64 last_id = query_int(task,
                            "SELECT max(id) FROM (SELECT id FROM main._tombstone_tables"
                            " UNION ALL SELECT " ROW_ID " FROM " RELATION_ROWS
                            " UNION ALL"
                            " SELECT value FROM main._tombstone_meta WHERE name = 'last_id')",
                            NO_VALUES);
  changed |= save_setting(task, "last_id", int_value(last_id));
  return changed;
}
