#include "ext/setup/ready.h"

#include "ext/base/query.h"
#include "ext/setup/core_tables.h"
#include "ext/setup/install.h"
#include "ext/setup/repair.h"
#include "ext/setup/setup.h"
#include "ext/setup/storage.h"

bool *find_stale_clusters(Task *task, const Catalog *catalog, bool *any) {
  bool *stale = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool));
  Task scratch = {.db = task->db};
  Rules rules = stale ? rules_generate(&scratch, catalog) : (Rules){0};
  bool everywhere = *any = lacks_core_table(catalog) || storage_lacks_scratch(&scratch, catalog);
  for (int i = 0; i < rules.count && stale; i++) {
    const Rule *rule = &rules.items[i];
    if (rule_is_installed(&catalog->schema, rule)) continue;
    *any = true;
    if (rule->owner) stale[rule->owner->cluster] = true;
    /* A shared rule that is there serves plain SQL as it did, though the set-up has lost a table.
     */
    everywhere |= !rule->owner && !schema_find_trigger(&catalog->schema, rule->name) &&
                  !schema_find(&catalog->schema, rule->name);
  }
  Strays strays = rules_strays(&scratch, &catalog->schema, rules);
  for (int i = 0; i < strays.count; i++) {
    *any |= !same_text(strays.items[i]->type, "index");
  }
  for (int i = 0; i < catalog->tables.count && stale; i++) {
    const Table *table = catalog->tables.items[i];
    stale[table->cluster] |= everywhere || table->drift;
    *any |= table->drift != NULL;
  }
  task_merge(task, &scratch);
  return stale;
}

void fail_out_of_sync(Task *task, const Catalog *catalog, const Table *table) {
  const Table *cause = table->drift ? table : NULL;
  for (int i = 0; i < catalog->tables.count; i++) {
    const Table *other = catalog->tables.items[i];
    if (!other->drift || (cause && cause->cluster == table->cluster)) continue;
    if (!cause || other->cluster == table->cluster) cause = other;
  }
  task_fail(task, SQLITE_ERROR, "%s %s; run tombstone_sync()", cause ? cause->name : table->name,
            cause ? cause->drift : "has rules that are out of date");
}

/* SQLite's own foreign keys can carry a DELETE to a child's triggers, and on from there. */
static void find_quiet_groups(Task *task, Connection *connection, Catalog *catalog) {
  bool *quiet = task_alloc(task, (size_t)catalog->group_count, sizeof(bool));
  bool temporary = query_int(
      task,
      "SELECT 1 FROM temp.sqlite_master WHERE type = 'trigger' AND name NOT GLOB '_tombstone_*'",
      NO_VALUES);
  if (failed(task)) return;
  memset(quiet, !temporary, (size_t)catalog->group_count * sizeof(bool));
  connection->listeners = temporary;
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (!same_text(entry->type, "trigger") || is_rule(entry)) continue;
    connection->listeners |= same_name(entry->table, "tombstone_events");
    const Table *table = catalog_find(catalog, entry->table);
    if (table) quiet[table->rank] = false;
  }
  for (int i = 0; i < catalog->present_count; i++) {
    quiet[catalog->tables.items[i]->rank] &= !catalog->tables.items[i]->effects.deleted_by_trigger;
  }
  for (int rank = catalog->group_count - 1; rank >= 0; rank--) {
    for (int i = 0; i < catalog->groups[rank].count; i++) {
      Relations children = catalog->groups[rank].items[i]->children;
      for (int j = 0; j < children.count; j++) {
        const Relation *relation = children.items[j];
        if (relation->native > ACTION_SET_NULL || !relation->child->bypassed) continue;
        quiet[rank] = false;
      }
    }
  }
  connection->quiet = catalog_keep(task, catalog, quiet, catalog->group_count);
}

Catalog *ready_catalog(Task *task, Connection *connection, bool install) {
  Catalog *catalog = connection_refresh(task, connection);
  if (catalog && catalog->suspended) {
    task_fail(task, SQLITE_ERROR, "Tombstone is suspended; run tombstone_sync() first");
  }
  if (catalog && catalog->loss_count && !catalog->losses[0].table)
    task_fail(task, SQLITE_ERROR, "%S; run tombstone_sync()", catalog->losses[0].message);
  if (!catalog || failed(task) || !(catalog->installed || install))
    return failed(task) ? NULL : catalog;
  if (!connection->stale) {
    bool any = true;
    bool *stale = catalog->installed ? find_stale_clusters(task, catalog, &any) : NULL;
    if ((any || catalog->from_copy || catalog->format < FORMAT_VERSION) && !has_drifted(catalog)) {
      setup_refresh(task, connection, NULL);
      catalog = connection_refresh(task, connection);
      stale = catalog ? task_alloc(task, (size_t)catalog->tables.count, sizeof(bool)) : NULL;
    }
    if (!catalog || !stale) return NULL;
    connection->stale = catalog_keep(task, catalog, stale, catalog->tables.count);
  }
  if (!connection->quiet) find_quiet_groups(task, connection, catalog);
  return failed(task) ? NULL : catalog;
}
