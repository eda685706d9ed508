/* The authorizer. It runs while a statement is prepared and may not use the connection, so it goes
 * by the catalog as we last saw it. */
#include "ext/api/api.h"

#include "ext/api/drop_guard.h"
#include "ext/api/hiding_guard.h"
#include "ext/base/host.h"
#include "ext/rules/triggers/guards.h"

/* A foreign key's action reaches the authorizer just as a user's statement does. But it is compiled
 * as a program within the statement's, and SQLite lists both as the newest statements, still
 * without SQL. A user's DELETE is authorized before it has a program, and an UPDATE has only its
 * own. That is not documented; a wrong answer only moves a refusal between here and the trigger. */
static bool is_foreign_key_action(sqlite3 *handle, int action, const char *trigger) {
  if (trigger || (action != SQLITE_DELETE && action != SQLITE_UPDATE)) return false;
  sqlite3_stmt *program = NULL;
  for (int needed = action == SQLITE_UPDATE ? 2 : 1; needed; needed--) {
    program = sqlite3_next_stmt(handle, program);
    /* An open blob has no SQL either. */
    if (!program || sqlite3_sql(program) || sqlite3_stmt_busy(program)) return false;
  }
  return true;
}

/* Whether SQLite's own foreign keys read the column or, if `written`, set it. */
static bool serves_foreign_key(const Table *table, const Column *column, bool written) {
  for (int i = 0; i < table->parents.count + (written ? 0 : table->children.count); i++) {
    bool as_child = i < table->parents.count;
    const Relation *relation =
        as_child ? table->parents.items[i] : table->children.items[i - table->parents.count];
    if (!relation->key) continue;
    bool acts = relation->native == ACTION_SET_NULL ||
                same_text(relation->key->on_update, "CASCADE") ||
                has_prefix(relation->key->on_update, "SET");
    for (int j = 0; j < relation->link_count && (acts || !written); j++) {
      if (column == (as_child ? relation->links[j].child : relation->links[j].parent)) return true;
    }
  }
  return false;
}

/* SQLite names a view or a subquery in the same argument. */
static bool is_trigger(const Connection *connection, const Catalog *catalog, const char *name) {
  return name && (packed_has_name(&connection->triggers, name) || has_prefix(name, "_tombstone_") ||
                  schema_find_trigger(&catalog->schema, name));
}

static bool breaks_strict(const Connection *connection, const Catalog *catalog, const Table *table,
                          Access access) {
  if (!table->strict || connection->settings.allow_raw == 1) return false;
  if (is_trigger(connection, catalog, access.trigger)) return false;
  /* The view of hide_deleted reads live rows only. */
  if (connection->hiding.on && same_name(access.trigger, table->name)) return false;
  if (access.action == SQLITE_READ && connection->inserting == table->id) return false;
  const Column *column = shape_column(&table->shape, access.column);
  return !column || !serves_foreign_key(table, column, access.action == SQLITE_UPDATE);
}

/* Rules of format 1 have no such trigger, and a rebuild takes it away. */
static bool lacks_drop_mark(const Catalog *catalog, const Table *table, const char *kind) {
  Task task = {0};
  bool lacks = !schema_find_trigger(&catalog->schema, trigger_name(&task, kind, table));
  task_end(&task);
  return lacks;
}

/* The table, if the access to it or to its trash is to be denied. */
static const Table *denied_table(const Connection *connection, Known known, Access access) {
  const Catalog *catalog = known.catalog;
  if (!catalog || catalog->suspended) return NULL;
  const Table *table = catalog_find(catalog, access.table);
  if (!table && access.action == SQLITE_DROP_TABLE) {
    const Table *owner = owner_of_named_trash(catalog, access.table);
    return owner && lacks_drop_mark(catalog, owner, NO_DROP_TRASH) ? owner : NULL;
  }
  if (!table || !table->marked) return NULL;
  if (access.action == SQLITE_READ || access.action == SQLITE_UPDATE) {
    return breaks_strict(connection, catalog, table, access) ? table : NULL;
  }
  if (access.action == SQLITE_DROP_TABLE)
    return refuses_drop(table) &&
                   lacks_drop_mark(catalog, table,
                                   table->strategy == STRATEGY_SOFT ? NO_DELETE : NO_DROP)
               ? table
               : NULL;
  if (table->strategy != STRATEGY_SOFT) return NULL;
  /* Where we let a DELETE through, the table's trigger judges each row; unless that is gone. */
  bool ours = has_prefix(access.trigger, "_tombstone_") || known.under_own_cascade[table->position];
  bool by_replace = access.by_foreign_key && connection->may_replace;
  return (ours || by_replace || connection->applying_changeset) && table->traced ? NULL : table;
}

/* After a ROLLBACK TO, either catalog may hold. A trigger stands behind all but DROP TABLE. */
static const Table *judge(const Connection *connection, Access access) {
  Fate fate = connection->db.fate;
  const Table *now =
      fate == CHANGES_UNDONE ? NULL : denied_table(connection, connection->known, access);
  if (fate == CHANGES_SETTLED || fate == CHANGES_PENDING) return now;
  const Table *before = denied_table(connection, connection->committed, access);
  if (fate == CHANGES_UNDONE) return before;
  return access.action == SQLITE_DROP_TABLE ? (now ? now : before) : (before ? now : NULL);
}

/* Without memory the denial stands unexplained. */
static int deny(Connection *connection, const char *message) {
  Task task = {0};
  replace_string(&task, &connection->last_denial, message);
  host_log(SQLITE_AUTH, message);
  return SQLITE_DENY;
}

static int deny_access(Connection *connection, const Table *table, Access access) {
  int action = access.action;
  Task task = {.db = &connection->db};
  const char *name = quoted_part(&task, table->name);
  const char *why = delete_refusal(&task, connection->known.catalog, table);
  if (action == SQLITE_DROP_TABLE) {
    why = drop_refusal(&task, connection->known.catalog, access.table,
                       !same_name(access.table, table->name));
  } else if (action != SQLITE_DELETE) {
    why = format(&task,
                 "%s is strict, so it cannot be %s directly; use %s_live or %s_all, or "
                 "tombstone_set('allow_raw', 1)",
                 name, action == SQLITE_READ ? "read" : "updated", name, name);
  } else if (table->parents.count) {
    why = format(&task, "%s; to destroy a parent of its rows, call tombstone_hard_delete", why);
  }
  int verdict = deny(connection, format(&task, "tombstone: %s", why));
  task_end(&task);
  return verdict;
}

/* sqlite3_deserialize runs ATTACH x. It frees the schema that eponymous virtual tables point into.
 */
static bool is_unsafe_deserialize(const Connection *connection, int action, const char *file) {
  const Catalog *catalog = connection->known.catalog;
  return action == SQLITE_ATTACH && same_text(file, "x") && catalog && catalog->tables.count;
}

/* An INSERT's RETURNING clause and a new index read the table, but list none of its other rows. */
static void follow_statement(Connection *connection, Access access) {
  const Catalog *catalog = connection->known.catalog;
  if (access.trigger || access.by_foreign_key || !catalog) return;
  int action = access.action;
  const char *first = access.table, *second = access.column;
  if (action == SQLITE_CREATE_TRIGGER || action == SQLITE_CREATE_TEMP_TRIGGER) {
    /* Without memory, the trigger is known from the next call on. */
    Task task = {0};
    packed_add(&task, &connection->triggers, text_value(first));
  }
  if (action == SQLITE_CREATE_TEMP_TABLE || action == SQLITE_CREATE_TEMP_VIEW) {
    connection->shadowed |= catalog_find(catalog, first) != NULL;
  }
  if (action == SQLITE_SELECT || action == SQLITE_UPDATE || action == SQLITE_DELETE)
    connection->inserting = 0;
  const Table *table = action == SQLITE_INSERT || action == SQLITE_CREATE_INDEX
                           ? catalog_find(catalog, action == SQLITE_INSERT ? first : second)
                           : NULL;
  if (table) connection->inserting = table->id;
}

/* SQLite compiles a parent's cascade for every REPLACE, whether or not a row will be in the way. */
static void follow_cascade_source(Connection *connection, Access access) {
  const Known *known = &connection->known;
  bool writes = access.action == SQLITE_INSERT || access.action == SQLITE_UPDATE;
  if (access.action == SQLITE_DROP_TABLE) connection->may_replace = false;
  if (!writes && access.action != SQLITE_DELETE) return;
  if (access.by_foreign_key || has_prefix(access.trigger, "_tombstone_") || !known->catalog) return;
  if (!writes && !access.trigger) connection->may_replace = false;
  const Table *table = catalog_find(known->catalog, access.table);
  if (table && known->cascades_to_soft[table->position]) connection->may_replace = writes;
}

/* sqlite3changeset_apply compiles a DELETE for each table, needed or not, within this savepoint. */
static void follow_changeset(Connection *connection, int action, const char *verb,
                             const char *name) {
  if (action == SQLITE_TRANSACTION) connection->applying_changeset = false;
  if (action == SQLITE_SAVEPOINT && same_text(name, "changeset_apply"))
    connection->applying_changeset = same_text(verb, "BEGIN");
}

static int guard_hiding(Connection *connection, Access access, const char *database) {
  if (connection->hiding.owes_query_only &&
      (access.action == SQLITE_INSERT || access.action == SQLITE_UPDATE ||
       access.action == SQLITE_DELETE))
    return deny(connection, "tombstone: PRAGMA query_only is set");
  if (!connection->hiding.on || is_trigger(connection, connection->known.catalog, access.trigger))
    return SQLITE_OK;
  const char *why = hiding_objection(connection, access.action, &access.table, access.column,
                                     database, access.trigger);
  if (!why) return SQLITE_OK;
  Task task = {0};
  int verdict = deny(connection, format(&task, why, quoted_part(&task, access.table)));
  task_end(&task);
  return verdict;
}

int authorize(void *pointer, int action, const char *first, const char *second,
              const char *database, const char *trigger) {
  Connection *connection = pointer;
  connection->authorizer_called = true;
  if (connection->db.depth) return SQLITE_OK;
  if (is_unsafe_deserialize(connection, action, first)) {
    return deny(connection,
                "tombstone: SQLite would crash if this connection were deserialized "
                "into; use a new one, or the backup API");
  }
  Access access = {action, first, second, trigger,
                   is_foreign_key_action(connection->db.handle, action, trigger)};
  follow_statement(connection, access);
  follow_cascade_source(connection, access);
  follow_changeset(connection, action, first, second);
  if (guard_hiding(connection, access, database) != SQLITE_OK) return SQLITE_DENY;
  Task task = {0};
  const char *why = NULL;
  bool is_part_of_drop = follow_drop(&task, connection, access, database, &why);
  if (why) deny(connection, format(&task, "tombstone: %s", why));
  task_end(&task);
  if (why || is_part_of_drop) return why ? SQLITE_DENY : SQLITE_OK;
  if (action != SQLITE_READ && action != SQLITE_UPDATE && action != SQLITE_DELETE &&
      action != SQLITE_DROP_TABLE) {
    return SQLITE_OK;
  }
  /* For count(*), SQLite names the database only if the statement does. */
  if (database ? !same_name(database, "main")
               : connection->shadowed || packed_has_name(&connection->hiding.views, first))
    return SQLITE_OK;
  const Table *table = judge(connection, access);
  return table ? deny_access(connection, table, access) : SQLITE_OK;
}
