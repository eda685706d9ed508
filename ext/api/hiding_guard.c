#include "ext/api/hiding_guard.h"

#include "ext/setup/hiding.h"

#define NOT_YET                                                                                    \
  "tombstone: hide_deleted has not caught up with %s; run SELECT tombstone_set('hide_deleted', 1)"

/* Views that a transaction has made are gone if it ends in any way but a commit. */
static void follow_transaction(Connection *connection, int action, const char *verb) {
  Hiding *hiding = &connection->hiding;
  if (!hiding->uncommitted) return;
  bool controls = action == SQLITE_TRANSACTION || action == SQLITE_SAVEPOINT;
  if (sqlite3_get_autocommit(connection->db.handle)) {
    hiding->in_doubt |= !hiding->committing;
    hiding->uncommitted = false;
  }
  hiding->in_doubt |= controls && same_text(verb, "ROLLBACK");
  hiding->committing = controls && (same_text(verb, "COMMIT") || same_text(verb, "RELEASE"));
}

static bool is_covered(const Hiding *hiding, const char *name) {
  return !hiding->in_doubt &&
         (packed_has_name(&hiding->views, name) || packed_has_name(&hiding->taken, name));
}

static const char *judge_temp_read(const Hiding *hiding, const Catalog *catalog, const char *name,
                                   const char *column, const char *view) {
  /* The copy of a stored view has found a new TEMP table in place of its own. */
  if (view && packed_has_name(&hiding->views, view) && schema_find(&catalog->schema, name) &&
      !packed_has_name(&hiding->views, name) && !packed_has_name(&hiding->taken, name))
    return NOT_YET;
  /* Some builds of SQLite give NULL for the rowid of a view. */
  const Table *table = same_text(column, "ROWID") ? catalog_find(catalog, name) : NULL;
  return table && packed_has_name(&hiding->views, name) && !shape_column(&table->shape, column)
             ? "tombstone: %s has no rowid under hide_deleted; name its key, or read its _live table"
             : NULL;
}

static const char *judge_read(Hiding *hiding, const Catalog *catalog, const char **name,
                              const char *column, const char *view) {
  if (same_name(view, *name)) return NULL;
  bool is_table = is_hidden_table(catalog_find(catalog, *name));
  if (!is_table && !packed_has_name(&hiding->views, *name)) {
    bool is_new_view = *column && hiding->unknown_reader == hash_bytes(*name, strlen(*name)) &&
                       !schema_find(&catalog->schema, *name);
    return is_new_view ? NOT_YET : NULL;
  }
  if (is_table && !is_covered(hiding, *name)) return NOT_YET;
  if (!view || is_covered(hiding, view)) return NULL;
  const SchemaEntry *stored = schema_find(&catalog->schema, view);
  if (packed_has_name(&hiding->new_views, view) || (stored && same_text(stored->type, "view"))) {
    *name = view;
    return NOT_YET;
  }
  /* A common table expression, or another connection's new view. Only a view has its own columns
   * authorized in turn. */
  hiding->unknown_reader = hash_bytes(view, strlen(view));
  return NULL;
}

const char *hiding_objection(Connection *connection, int action, const char **name,
                             const char *second, const char *database, const char *view) {
  Hiding *hiding = &connection->hiding;
  const Catalog *catalog =
      (connection->db.fate == CHANGES_UNDONE ? connection->committed : connection->known).catalog;
  if (!catalog || (hiding->migrating && catalog->suspended)) return NULL;
  follow_transaction(connection, action, *name);
  switch (action) {
  case SQLITE_READ:
    if (same_name(database, "temp")) return judge_temp_read(hiding, catalog, *name, second, view);
    return !database || same_name(database, "main")
               ? judge_read(hiding, catalog, name, second, view)
               : NULL;
  case SQLITE_CREATE_VIEW: {
    Task task = {0};
    packed_add(&task, &hiding->new_views, text_value(*name));
    hiding->in_doubt |= failed(&task);
    return NULL;
  }
  case SQLITE_DROP_TEMP_TABLE:
  case SQLITE_DROP_TEMP_VIEW:
    hiding->in_doubt |= packed_has_name(&hiding->taken, *name);
    return packed_has_name(&hiding->views, *name)
               ? "tombstone: %s is read-only under hide_deleted; run tombstone_suspend() for a migration"
               : NULL;
  case SQLITE_PRAGMA:
    /* A change to it throws the TEMP schema away. */
    hiding->in_doubt |= second && has_prefix(*name, "temp_store");
    return NULL;
  default:
    return NULL;
  }
}
