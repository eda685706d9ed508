#include "ext/setup/connection.h"

#include "ext/base/host.h"
#include "ext/base/query.h"
#include "ext/catalog/load.h"
#include "ext/rules/steps/reach.h"

Connection *connection_new(sqlite3 *handle, Release release) {
  Connection *connection = sqlite3_malloc64(sizeof *connection);
  if (!connection) return NULL;
  *connection = (Connection){.db = {.handle = handle, .replayed_total = -1},
                             .release = release,
                             .references = 1,
                             .settings = {.strategy = -1, .cascade = -1, .allow_raw = -1}};
  return connection;
}

Connection *connection_retain(Connection *connection) {
  connection->references++;
  return connection;
}

void connection_release(void *pointer) {
  Connection *connection = pointer;
  if (--connection->references) return;
  catalog_release(connection->known.catalog);
  catalog_release(connection->committed.catalog);
  sqlite3_free(connection->settings.actor);
  sqlite3_free(connection->settings.reason);
  sqlite3_free(connection->last_denial);
  packed_free(&connection->triggers);
  packed_free(&connection->hiding.views);
  packed_free(&connection->hiding.taken);
  packed_free(&connection->hiding.new_views);
  sqlite3_free(connection);
}

bool packed_has_name(const Packed *names, const char *name) {
  for (size_t offset = 0; offset < names->length;) {
    if (same_name(packed_next(names, &offset).bytes, name)) return true;
  }
  return false;
}

void replace_string(Task *task, char **string, const char *text) {
  if (failed(task)) return;
  size_t size = text ? strlen(text) + 1 : 0;
  char *copy = text ? sqlite3_malloc64(size) : NULL;
  if (text && !copy) {
    task_out_of_memory(task);
    return;
  }
  if (copy) memcpy(copy, text, size);
  sqlite3_free(*string);
  *string = copy;
}

static void note_committed(Connection *connection) {
  connection->known.catalog->references++;
  catalog_release(connection->committed.catalog);
  connection->committed = connection->known;
}

/* Soft tables that are `exempt` do not count. */
static bool *tables_cascading_to_soft(Task *task, const Catalog *catalog, const bool *exempt) {
  Tables pending = {0};
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    Table *table = catalog->tables.items[i];
    if (table->marked && table->strategy == STRATEGY_SOFT && !exempt[i])
      PUSH(task, pending.items, pending.count, table);
  }
  return follow_native_cascades(task, catalog, pending, true);
}

static void reload(Task *task, Connection *connection) {
  Catalog *catalog = catalog_load(task, false);
  if (!catalog) return;
  int count = catalog->tables.count;
  const bool *under = catalog_keep(task, catalog, tables_under_own_cascade(task, catalog), count);
  const bool *above =
      catalog_keep(task, catalog, tables_cascading_to_soft(task, catalog, under), count);
  if (failed(task)) {
    catalog_release(catalog);
    return;
  }
  catalog_release(connection->known.catalog);
  connection->known = (Known){catalog, under, above};
  connection->stale = NULL;
  /* Reads may go on, so a program that only reads would not hear of it otherwise. */
  for (int i = 0; i < catalog->tables.count && !catalog->suspended; i++) {
    const Table *table = catalog->tables.items[i];
    const char *warning = table->drift ? format(task, "tombstone: %s %s; run tombstone_sync()",
                                                table->name, table->drift)
                                       : "";
    if (*warning) host_log(SQLITE_WARNING, warning);
  }
}

static void note_temp_objects(Task *task, Connection *connection) {
  const Catalog *catalog = connection->known.catalog;
  connection->shadowed = false;
  connection->triggers.length = 0;
  if (!catalog->installed) return;
  for (Query q = query_open(task,
                            "SELECT name, type = 'trigger', instr(sql, '" HIDING_MARK
                            "') FROM temp.sqlite_master WHERE name NOT GLOB '_tombstone_*'",
                            NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 0);
    if (column_int(&q, 1)) {
      packed_add(task, &connection->triggers, text_value(name));
    } else if (!column_int(&q, 2)) {
      connection->shadowed |= catalog_find(catalog, name) != NULL;
    }
  }
}

/* For the authorizer, which cannot look. A table that cannot be read counts as having rows. */
static void note_empty_tables(Task *task, const Catalog *catalog) {
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    Task probe = {.db = task->db};
    table->seen_empty =
        table->marked &&
        query_int(&probe,
                  format(&probe, "SELECT NOT EXISTS (SELECT 1 FROM main.\"%w\")", table->name),
                  NO_VALUES);
    if (probe.rc == SQLITE_ERROR || probe.rc == SQLITE_AUTH) task_end(&probe);
    task_merge(task, &probe);
  }
}

Catalog *connection_refresh(Task *task, Connection *connection) {
  Int64 epoch = db_schema_epoch(task);
  if (!failed(task) && epoch != connection->epoch) {
    Task scratch = {.db = task->db};
    Query snapshot = query_snapshot(&scratch); /* so that the fingerprint is the catalog's */
    Int64 fingerprint = catalog_fingerprint(&scratch);
    if (!connection->known.catalog || fingerprint != connection->fingerprint) {
      connection->fingerprint = -1;
      reload(&scratch, connection);
    }
    query_close(&snapshot);
    if (!failed(&scratch)) connection->publish(&scratch, connection);
    if (!failed(&scratch)) note_temp_objects(&scratch, connection);
    if (!failed(&scratch) && connection->known.catalog->suspended)
      note_empty_tables(&scratch, connection->known.catalog);
    if (!failed(&scratch)) {
      connection->epoch = epoch;
      connection->fingerprint = fingerprint;
      connection->quiet = NULL;
    }
    task_merge(task, &scratch);
  }
  if (failed(task)) return NULL;
  Db *db = task->db;
  if (db->fate != CHANGES_SETTLED) {
    db->fate =
        sqlite3_txn_state(db->handle, "main") == SQLITE_TXN_WRITE && db->fate != CHANGES_UNDONE
            ? CHANGES_PENDING
            : CHANGES_SETTLED;
  }
  Catalog *catalog = connection->known.catalog;
  if (catalog && db->fate == CHANGES_SETTLED && connection->committed.catalog != catalog)
    note_committed(connection);
  return catalog;
}
