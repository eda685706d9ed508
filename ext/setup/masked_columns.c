#include "ext/setup/masked_columns.h"

static void search_one(MaskSearch *search, MaskKind kind, const char *table, const char *column) {
  if (search->found || !is_masked(search->task, kind, table, column)) return;
  search->found = true;
  if (search->refuses) fail_masked(search->task, kind, table, column);
}

static void search_both_places(MaskSearch *search, MaskKind kind, const Table *table,
                               const Column *column) {
  search_one(search, kind, table->name, column->name);
  if (table->trash) search_one(search, kind, table->trash, column->name);
}

/* Then its rows are known by all their values: see link_print. */
static bool has_prints(const Table *table) {
  for (int i = 0; i < table->parents.count && is_keyless(table); i++) {
    if (keeps_links(table->parents.items[i])) return true;
  }
  return false;
}

void search_identity(MaskSearch *search, const Table *table) {
  const Shape *shape = &table->shape;
  bool all = has_prints(table);
  if (shape->rowid && !shape->integer_key) search_one(search, MASK_READ, table->name, shape->rowid);
  for (int i = 0; i < shape->column_count; i++) {
    const Column *column = &shape->columns[i];
    if (column->key_position || column == table->stamp.column || (all && !column->generated))
      search_both_places(search, MASK_READ, table, column);
  }
}

static void search_relation(MaskSearch *search, const Relation *relation, const Table *other) {
  if (!relation->involved) return;
  search_identity(search, other);
  for (int i = 0; i < relation->link_count; i++) {
    search_both_places(search, MASK_READ, relation->child, relation->links[i].child);
    search_both_places(search, MASK_READ, relation->parent, relation->links[i].parent);
  }
  for (int i = 0; i < relation->match_count; i++) {
    search_both_places(search, MASK_READ, relation->child, relation->matches[i].column);
  }
}

void search_relations(MaskSearch *search, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    search_relation(search, table->parents.items[i], table->parents.items[i]->parent);
  }
  for (int i = 0; i < table->children.count; i++) {
    search_relation(search, table->children.items[i], table->children.items[i]->child);
  }
}

void search_stamping(MaskSearch *search, const Table *table) {
  if (has_stamp(table)) search_one(search, MASK_UPDATE, table->name, table->stamp.column->name);
}

void search_unlinking(MaskSearch *search, const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    for (int j = 0; j < relation->link_count && relation->action == ACTION_SET_NULL; j++) {
      search_both_places(search, MASK_UPDATE, relation->child, relation->links[j].child);
    }
  }
}

void search_copy(MaskSearch *search, const Shape *shape, const char *from, const char *to) {
  const char *stored = NULL;
  for (int i = 0; i < shape->column_count; i++) {
    if (shape->columns[i].generated) continue;
    stored = shape->columns[i].name;
    search_one(search, MASK_READ, from, stored);
  }
  if (stored) search_one(search, MASK_INSERT, to, stored);
}

void require_unmasked_identity(Task *task, const Table *table) {
  if (masks_are_possible(task)) search_identity(&(MaskSearch){task, true, false}, table);
}

void require_unmasked_copy(Task *task, const Shape *shape, const char *from, const char *to) {
  if (!masks_are_possible(task)) return;
  MaskSearch search = {task, true, false};
  if (shape->rowid && !shape->integer_key) search_one(&search, MASK_READ, from, shape->rowid);
  search_copy(&search, shape, from, to);
}
