#include "ext/catalog/catalog.h"

#include "ext/base/query.h"

const char *const strategy_names[] = {"soft", "trash", "permanent", NULL};
const char *const action_names[] = {"cascade", "hard", "set_null", "restrict", "nothing", NULL};
const char *const kind_suffixes[] = {"_live", "_all", "_trash"};

bool name_is_internal(const char *name) {
  return has_prefix(name, "sqlite_") || has_prefix(name, "_tombstone_");
}

void check_name_length(Task *task, const char *name) {
  if (!name || strlen(name) <= LONGEST_NAME) return;
  task_fail(task, SQLITE_ERROR, "names are limited to %d bytes, and %s is longer", LONGEST_NAME,
            name);
}

bool is_name_taken(Task *task, const Catalog *catalog, const char *table, Kind kind) {
  const SchemaEntry *entry =
      schema_find(&catalog->schema, format(task, "%s%s", table, kind_suffixes[kind]));
  return entry && !same_text(entry->type, "index");
}

const char *rule_name(Task *task, const char *kind, int id) {
  return format(task, "_tombstone_%s_%d" SEE_SUSPEND, kind, id);
}

const char *name_trigger_name(Task *task, int table_id) {
  return rule_name(task, "names", table_id);
}

bool has_table_in(Tables tables, const Table *table) {
  for (int i = 0; i < tables.count; i++) {
    if (tables.items[i] == table) return true;
  }
  return false;
}

void add_table_once(Task *task, Tables *tables, Table *table) {
  if (!has_table_in(*tables, table)) PUSH(task, tables->items, tables->count, table);
}

const Relation *relation_between(const Table *child, const Table *parent) {
  for (int i = 0; i < child->parents.count; i++) {
    if (child->parents.items[i]->parent == parent) return child->parents.items[i];
  }
  return NULL;
}

Table *catalog_find(const Catalog *catalog, const char *name) {
  int low = 0;
  int high = name ? catalog->present_count : 0;
  while (low < high) {
    int middle = low + (high - low) / 2;
    int order = sqlite3_stricmp(catalog->tables.items[middle]->name, name);
    if (!order) return catalog->tables.items[middle];
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return NULL;
}

bool names_table(const char *name, const Table *table) {
  return same_name(name, table->name) ||
         (has_prefix(name, "main.") && same_name(name + strlen("main."), table->name));
}

Table *catalog_by_id(const Catalog *catalog, Int64 id) {
  for (int i = 0; i < catalog->tables.count && id; i++) {
    if (catalog->tables.items[i]->id == id) return catalog->tables.items[i];
  }
  return NULL;
}

/* The other database of this connection that `name` is in, or names; or NULL. */
static const char *other_database(Task *task, const char *name) {
  const char *found = NULL;
  for (Query q = query_open(task, "PRAGMA database_list", NO_VALUES); query_next(&q);) {
    const char *database = column_text(&q, 1);
    if (found || same_text(database, "main")) continue;
    const char *sql =
        format(task, "SELECT 1 FROM \"%w\".sqlite_master WHERE name = ?1 COLLATE NOCASE", database);
    if (has_prefix(name, format(task, "%s.", database)) ||
        query_int(task, sql, VALUES(text_value(name)))) {
      found = database;
    }
  }
  return found;
}

/* The marked table whose virtual table has this name, or NULL. */
static const Table *base_of(Task *task, const Catalog *catalog, const char *name) {
  size_t length = strlen(name);
  for (int i = 0; i < KIND_COUNT; i++) {
    size_t suffix = strlen(kind_suffixes[i]);
    if (length < suffix || !same_name(name + length - suffix, kind_suffixes[i])) continue;
    const Table *table = catalog_find(catalog, copy_bytes(task, name, length - suffix));
    if (table && table->marked) return table;
  }
  return NULL;
}

static void explain_absence(Task *task, const Catalog *catalog, const char *name) {
  const SchemaEntry *entry = schema_find(&catalog->schema, name);
  const Table *base = entry ? NULL : base_of(task, catalog, name);
  const char *database = entry || base ? NULL : other_database(task, name);
  if (base) {
    task_fail(task, SQLITE_ERROR, "%s is a virtual table; name its base table, %s", name,
              base->name);
  } else if (database) {
    task_fail(task, SQLITE_ERROR,
              "%s is in the database %s, but only main is supported; open that file on its own",
              name, database);
  } else if (name_is_internal(name) || schema_is_table(entry)) {
    task_fail(task, SQLITE_ERROR, "%s is an internal table; name one of your own", name);
  } else if (entry) {
    task_fail(task, SQLITE_ERROR, "%s is %s; name an ordinary table", name,
              same_text(entry->type, "view")    ? "a view"
              : same_text(entry->type, "index") ? "an index"
                                                : "a virtual table");
  } else {
    task_fail(task, SQLITE_ERROR, "no such table: %s; %s", name,
              *name == '{'
                  ? "the options come after the table's name, which for tombstone_purge may be NULL"
                  : "check the name");
  }
}

Table *catalog_require(Task *task, const Catalog *catalog, const char *name) {
  if (failed(task)) return NULL;
  Table *table = catalog_find(catalog, name);
  if (!table) check_name_length(task, name);
  if (!table && has_prefix(name, "main.")) table = catalog_find(catalog, name + strlen("main."));
  if (!table) explain_absence(task, catalog, name);
  return table;
}

Table *catalog_require_marked(Task *task, const Catalog *catalog, const char *name) {
  Table *table = catalog_require(task, catalog, name);
  if (!table || table->marked) return table;
  task_fail(task, SQLITE_ERROR, "%s is not marked; run tombstone_enable(%Q) first", table->name,
            table->name);
  return NULL;
}

const char *table_name_now(const Table *table, const char *recorded) {
  int position = names_find(table->tracked, recorded);
  return position < 0 ? recorded : table->tracked_now.items[position];
}

Names table_key_names(Task *task, const Table *table) {
  Names names = {0};
  for (int i = 0; i < table->shape.key_count; i++) {
    names_add(task, &names, table->shape.key[i].column->name);
  }
  return names;
}

static bool is_related_by(Relations relations, const Column *column) {
  for (int i = 0; i < relations.count; i++) {
    const Relation *relation = relations.items[i];
    for (int j = 0; j < relation->link_count && relation->involved; j++) {
      if (relation->links[j].child == column || relation->links[j].parent == column) return true;
    }
    for (int j = 0; j < relation->match_count; j++) {
      if (relation->matches[j].column == column) return true;
    }
  }
  return false;
}

Names table_tracked_names(Task *task, const Table *table) {
  Names names = {0};
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (table->trash || column->key_position || column == table->stamp.column ||
        column == table->reason || is_related_by(table->parents, column) ||
        is_related_by(table->children, column)) {
      names_add(task, &names, column->name);
    }
  }
  return names;
}

bool has_drifted(const Catalog *catalog) {
  for (int i = 0; i < catalog->tables.count; i++) {
    if (catalog->tables.items[i]->drift) return true;
  }
  return false;
}

void catalog_spread_removable(Task *task, const Catalog *catalog, const Table *table, bool *marks) {
  int *pending = NULL;
  int count = 0;
  if (marks[table->rank]) return;
  marks[table->rank] = true;
  PUSH(task, pending, count, table->rank);
  while (count && !failed(task)) {
    Tables group = catalog->groups[pending[--count]];
    for (int i = 0; i < group.count; i++) {
      Relations children = group.items[i]->children;
      for (int j = 0; j < children.count; j++) {
        int rank = children.items[j]->child->rank;
        if (!takes_children(children.items[j]) || marks[rank]) continue;
        marks[rank] = true;
        PUSH(task, pending, count, rank);
      }
    }
  }
}

bool *follow_native_cascades(Task *task, const Catalog *catalog, Tables start, bool upward) {
  bool *flags = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool));
  while (start.count && !failed(task)) {
    const Table *table = start.items[--start.count];
    Relations relations = upward ? table->parents : table->children;
    for (int i = 0; i < relations.count; i++) {
      Table *next = upward ? relations.items[i]->parent : relations.items[i]->child;
      if (relations.items[i]->native != ACTION_CASCADE || flags[next->position]) continue;
      flags[next->position] = true;
      PUSH(task, start.items, start.count, next);
    }
  }
  return flags;
}

void catalog_release(Catalog *catalog) {
  if (!catalog || --catalog->references) return;
  task_end(&catalog->memory);
  sqlite3_free(catalog);
}

const bool *catalog_keep(Task *task, Catalog *catalog, const bool *flags, int count) {
  if (failed(task)) return NULL;
  bool *copy = task_alloc(&catalog->memory, (size_t)count, sizeof(bool));
  if (copy) return memcpy(copy, flags, (size_t)count * sizeof(bool));
  catalog->memory.rc = SQLITE_OK;
  task_out_of_memory(task);
  return NULL;
}
