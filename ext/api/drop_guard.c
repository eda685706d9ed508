#include "ext/api/drop_guard.h"

#include "ext/rules/triggers/drop_cascade.h"
#include "ext/rules/triggers/guards.h"

#include <string.h>

const Table *owner_of_named_trash(const Catalog *catalog, const char *name) {
  for (int i = 0; catalog && i < catalog->tables.count; i++) {
    const Table *table = catalog->tables.items[i];
    if (table->trash_shared && same_name(table->trash, name)) return table;
  }
  return NULL;
}

const char *drop_refusal(Task *task, const Catalog *catalog, const char *table, bool is_trash) {
  const Table *owner = is_trash ? owner_of_named_trash(catalog, table) : NULL;
  const char *name = quoted_part(task, owner ? owner->trash : table);
  if (is_trash) {
    return format(
        task,
        "%s is the trash table of %s; run tombstone_disable on that, or change its option \"trash_table\"",
        name, owner ? quoted_part(task, owner->name) : "a marked table");
  }
  return format(
      task,
      "DROP TABLE would destroy the rows of %s; run tombstone_disable(%Q) first, or tombstone_suspend() for a migration",
      name, name);
}

/* An authorizer cannot look whether it has rows just now. The first two hold nothing that lasts,
 * but a tool that goes by the alphabet would have broken every INSERT before it was stopped. */
static bool must_stay(const char *name) {
  static const char kinds[][8] = {"checks", "clashes", "meta",    "tables",
                                  "log",    "trash_",  "ledger_", "links_"};
  for (int i = 0; i < COUNT_OF(kinds) && has_prefix(name, "_tombstone_"); i++) {
    if (has_prefix(name + strlen("_tombstone_"), kinds[i])) return true;
  }
  return false;
}

static const char *why_not_drop(Task *task, const Catalog *catalog, const char *table) {
  if (catalog && catalog->suspended && owner_of_named_trash(catalog, table))
    return drop_refusal(task, catalog, table, true);
  if (!must_stay(table)) return NULL;
  return format(
      task,
      "%s keeps deleted rows or their records; have your schema tool leave _tombstone_ tables alone, or run tombstone_uninstall()",
      quoted_part(task, table));
}

static bool may_have_rows(const Table *table) {
  return table && table->marked && !table->seen_empty;
}

/* A table without a record may be the new copy of the one that is being dropped, or a marked
 * one under a new name. */
static bool would_lose_rows(const Catalog *catalog, const Dropping *drop, const char *child) {
  const Table *table = catalog_find(catalog, child);
  return table && table->record.name ? may_have_rows(table)
                                     : drop->has_marked_rows || catalog->may_be_renamed;
}

/* DROP TABLE asks to drop the table and to delete from it. Then come the actions of its foreign
 * keys with their triggers, and then a question for each of its own triggers. */
bool follow_drop(Task *task, Connection *connection, Access access, const char *database,
                 const char **why) {
  Dropping *drop = &connection->drop;
  Catalog *catalog = connection->known.catalog;
  int action = access.action;
  if (action == SQLITE_ALTER_TABLE && catalog)
    catalog->may_be_renamed |= may_have_rows(catalog_find(catalog, access.column));
  bool writes = action == SQLITE_INSERT || action == SQLITE_UPDATE || action == SQLITE_DELETE;
  bool is_trigger = action == SQLITE_DROP_TRIGGER;
  if (!writes && !is_trigger && action != SQLITE_DROP_TABLE) return false;
  const char *name = is_trigger ? access.column : access.table;
  /* Before it cascades, DROP TABLE deletes its statistics. */
  if (has_prefix(name, "sqlite_stat")) return false;
  unsigned hash = hash_bytes(name, strlen(name));
  Table *table = catalog ? catalog_find(catalog, name) : NULL;
  bool in_main = same_name(database, "main");
  if (action == SQLITE_DROP_TABLE) {
    *drop = (Dropping){hash, true, in_main, may_have_rows(table)};
    if (in_main) *why = why_not_drop(task, catalog, name);
    return false;
  }
  if (action == SQLITE_INSERT && table) table->seen_empty = false;
  bool is_own =
      hash == drop->table && (is_trigger || (action == SQLITE_DELETE && drop->just_began));
  drop->just_began = false;
  if (is_trigger && is_own && in_main) {
    if (has_prefix(access.table, "_tombstone_" NO_DROP) ||
        has_prefix(access.table, "_tombstone_" NO_DELETE))
      *why =
          drop_refusal(task, catalog, name, has_prefix(access.table, "_tombstone_" NO_DROP_TRASH));
  }
  if (name_is_internal(name) && !access.trigger) drop->cascading = false;
  if (access.by_foreign_key && drop->cascading && hash != drop->table && catalog &&
      catalog->suspended && would_lose_rows(catalog, drop, name))
    *why = drop_cascade_refusal(task, name);
  if (*why || (writes && !access.trigger && !access.by_foreign_key && hash != drop->table))
    drop->cascading = false;
  return is_own;
}
