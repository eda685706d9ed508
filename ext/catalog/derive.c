#include "ext/catalog/derive.h"

#include "ext/base/graph.h"
#include "ext/catalog/options.h"
#include "ext/catalog/relations.h"

static void rank_tables(Task *task, Catalog *catalog) {
  int count = catalog->tables.count;
  int arc_count = catalog->relations.count;
  Arc *arcs = task_alloc(task, (size_t)arc_count * 2, sizeof *arcs);
  catalog->groups = task_alloc(task, (size_t)count, sizeof(Tables));
  catalog->group_count = 0;
  if (failed(task)) return;
  for (int i = 0; i < arc_count; i++) {
    const Relation *relation = catalog->relations.items[i];
    arcs[i] = (Arc){relation->parent->position, relation->child->position};
    arcs[arc_count + i] = (Arc){arcs[i].to, arcs[i].from};
  }
  const int *ranks = graph_rank(task, count, arcs, arc_count);
  const int *clusters = graph_rank(task, count, arcs, arc_count * 2);
  for (int i = 0; i < count && !failed(task); i++) {
    Table *table = catalog->tables.items[i];
    table->rank = ranks[i];
    table->cluster = clusters[i];
    if (table->rank >= catalog->group_count) catalog->group_count = table->rank + 1;
    PUSH(task, catalog->groups[table->rank].items, catalog->groups[table->rank].count, table);
  }
}

static void give_trash(Task *task, const Catalog *catalog, Table *table) {
  const char *named = options_trash_table(catalog, table);
  table->trash_shared = named != NULL;
  table->trash = named ? named : format(task, "_tombstone_trash_%d", table->id);
}

/* A table keeps a trash table that it once had. Children need one to follow a trashed parent. */
static void give_trash_tables(Task *task, const Catalog *catalog) {
  Tables pending = {0};
  for (int i = 0; i < catalog->tables.count; i++) {
    Table *table = catalog->tables.items[i];
    bool needed = table->trash || table->record.trash || table->strategy == STRATEGY_TRASH ||
                  options_trash_table(catalog, table);
    table->trash = NULL;
    if (!table->marked || !needed) continue;
    give_trash(task, catalog, table);
    if (table->missing) table->trash = table->record.trash;
    PUSH(task, pending.items, pending.count, table);
  }
  while (pending.count && !failed(task)) {
    const Table *parent = pending.items[--pending.count];
    for (int i = 0; i < parent->children.count; i++) {
      Table *child = parent->children.items[i]->child;
      if (parent->children.items[i]->action != ACTION_CASCADE) continue;
      if (!child->marked || child->trash) continue;
      give_trash(task, catalog, child);
      PUSH(task, pending.items, pending.count, child);
    }
  }
}

static void find_involved(Task *task, Catalog *catalog) {
  bool *removable = task_alloc(task, (size_t)catalog->group_count, sizeof(bool));
  if (!removable) return;
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (table->marked) catalog_spread_removable(task, catalog, table, removable);
  }
  for (int i = 0; i < catalog->tables.count; i++) {
    Table *table = catalog->tables.items[i];
    table->removable = removable[table->rank];
    table->involved = table->marked || table->removable;
  }
  for (int i = 0; i < catalog->relations.count; i++) {
    Relation *relation = catalog->relations.items[i];
    relation->involved =
        relation->given_action >= 0 ||
        (relation->key && (relation->parent->removable || relation->child->marked));
    if (relation->involved) relation->parent->involved = relation->child->involved = true;
  }
}

/* Those that are stored come first, so that the others use up no ids. */
static void give_ids(Task *task, Catalog *catalog) {
  for (int stored = 1; stored >= 0; stored--) {
    for (int i = 0; i < catalog->tables.count; i++) {
      Table *table = catalog->tables.items[i];
      if (!table->id && table->involved == stored) table->id = catalog->next_id++;
    }
    for (int i = 0; i < catalog->relations.count; i++) {
      Relation *relation = catalog->relations.items[i];
      if (!relation->id && relation->involved == stored) relation->id = catalog->next_id++;
    }
  }
  if (catalog->next_id > LAST_ID) task_fail(task, SQLITE_FULL, "no table ids are left");
}

static void find_destruction(Task *task, const Catalog *catalog) {
  bool *destroys = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool)); /* by cluster */
  for (int i = 0; i < catalog->relations.count && destroys; i++) {
    const Relation *relation = catalog->relations.items[i];
    destroys[relation->child->cluster] |= relation->action == ACTION_HARD;
  }
  for (int i = 0; i < catalog->tables.count && destroys; i++) {
    const Table *table = catalog->tables.items[i];
    destroys[table->cluster] |= table->marked && table->strategy == STRATEGY_PERMANENT;
  }
  for (int i = 0; i < catalog->tables.count && destroys; i++) {
    catalog->tables.items[i]->meets_destruction = destroys[catalog->tables.items[i]->cluster];
  }
}

static int present_work_slots(const Catalog *catalog) {
  const SchemaEntry *work = schema_find(&catalog->schema, "_tombstone_work");
  int width = 0;
  for (const char *at = work && work->sql ? work->sql : ""; *at; at++) {
    width += has_prefix(at, "DEFAULT");
  }
  return width ? width : 1;
}

void catalog_derive(Task *task, Catalog *catalog) {
  Names bypass = option_names(task, catalog->defaults, "bypass");
  catalog->work_slots = present_work_slots(catalog);
  catalog->work_width = 1;
  for (int i = 0; i < catalog->tables.count; i++) {
    Table *table = catalog->tables.items[i];
    table->position = i;
    table->bypassed = !table->marked && names_find(bypass, table->name) >= 0;
    options_apply(catalog, table);
    if (!table->shape.rowid && table->shape.key_count > catalog->work_width) {
      catalog->work_width = table->shape.key_count;
    }
  }
  if (!failed(task)) relations_derive(task, catalog);
  if (!failed(task)) rank_tables(task, catalog);
  if (!failed(task)) find_involved(task, catalog);
  find_destruction(task, catalog);
  give_ids(task, catalog);
  if (!failed(task)) give_trash_tables(task, catalog);
}
