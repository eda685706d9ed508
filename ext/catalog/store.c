#include "ext/catalog/store.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/catalog/options.h"
#include "ext/catalog/record.h"
#include "ext/catalog/relations.h"
#include "ext/catalog/setup_copy.h"

static Value stored_format(Task *task) {
  if (!query_int(task, "SELECT 1 FROM main.sqlite_master WHERE name = '_tombstone_meta'",
                 NO_VALUES) ||
      !query_int(task, "SELECT 1 FROM main._tombstone_meta", NO_VALUES))
    return (Value){0};
  return query_value(task, "SELECT value FROM main._tombstone_meta WHERE name = 'format'",
                     NO_VALUES);
}

/* For a file whose _tombstone_meta a tool has emptied or dropped. */
static int format_in_schema(Task *task) {
  if (!query_int(task, "SELECT 1 FROM main.sqlite_master WHERE name GLOB '_tombstone_*'",
                 NO_VALUES))
    return 0;
  Schema schema = schema_read(task);
  int copied = copy_read(task, &schema).format;
  if (copied || !schema_find(&schema, "_tombstone_tables") ||
      !query_int(task, "SELECT 1 FROM main._tombstone_tables", NO_VALUES))
    return copied;
  return schema_find(&schema, "_tombstone_relations") ? 1 : FORMAT_VERSION;
}

int store_check_format(Task *task) {
  Value version = stored_format(task);
  if (!version.type) {
    version = int_value(format_in_schema(task));
  } else if (version.type != SQLITE_INTEGER || version.integer < 1) {
    task_fail(task, SQLITE_ERROR, "_tombstone_meta has no format version");
  }
  if (!failed(task) && version.integer > FORMAT_VERSION) {
    task_fail(task, SQLITE_CANTOPEN,
              "this database has stored format %lld, which is newer than this release knows (%d); "
              "upgrade Tombstone",
              version.integer, FORMAT_VERSION);
  }
  return failed(task) ? FORMAT_VERSION : (int)version.integer;
}

bool store_has_settings(Task *task) {
  return stored_format(task).type != 0;
}

static bool same_field(const char *a, const char *b) {
  return a == b || same_text(a, b);
}

static bool save_table(Task *task, const Table *table, bool always) {
  const TableRecord *old = &table->record;
  if (!table->involved) {
    if (!old->name) return false;
    query_change(task, "DELETE FROM main._tombstone_tables WHERE id = ?1",
                 VALUES(int_value(table->id)));
    return true;
  }
  TableRecord now = record_of(task, table);
  if (!always && same_field(now.name, old->name) && same_field(now.options, old->options) &&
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
                            text_value(relation_definition(task, relation, false)));
  }
  const char *others =
      format(task, "FROM " RELATION_ROWS " AND " ROW_ID " NOT IN (%s)", text_of(&kept));
  if (!query_int(task, format(task, "VALUES ((SELECT 1 %s))", others), NO_VALUES)) return changed;
  query_change(task, format(task, "DELETE %s", others), NO_VALUES);
  return true;
}

bool store_save(Task *task, const Catalog *catalog) {
  bool changed = save_relations(task, catalog);
  int records = 0;
  for (int i = 0; i < catalog->tables.count; i++) {
    changed |= save_table(task, catalog->tables.items[i], catalog->from_copy);
    records += catalog->tables.items[i]->involved;
  }
  changed |= save_setting(task, "tables", int_value(records));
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
