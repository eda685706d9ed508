/* Questions about the model's state. */
#include "test/model/model/world.h"

bool row_in_place(const Row *row) {
  return row->state == ROW_LIVE || row->state == ROW_STAMPED;
}

bool row_deleted(const Row *row) {
  return row->state == ROW_STAMPED || row->state == ROW_TRASHED;
}

int world_find(const World *world, int table, int key) {
  for (int i = 0; i < world->row_count; i++) {
    const Row *row = &world->rows[i];
    if (row->table == table && row->key == key && row_in_place(row)) return i;
  }
  return NONE;
}

static int parent_by_value(const World *world, const Link *link) {
  if (link->relation == NONE || link->key == 0) return NONE;
  return world_find(world, world->schema->relations[link->relation].parent, link->key);
}

bool world_lacks_parent(const World *world, const Link *link) {
  return link->relation != NONE && link->key != 0 && parent_by_value(world, link) == NONE;
}

int world_trashed_parent(const World *world, const Link *link, int since) {
  int first = NONE;
  int last = NONE;
  for (int i = 0; i < world->row_count; i++) {
    const Row *row = &world->rows[i];
    if (row->table != world->schema->relations[link->relation].parent || row->key != link->key ||
        row->state != ROW_TRASHED) {
      continue;
    }
    if (last == NONE || row->mover > world->rows[last].mover) last = i;
    if (row->mover > since && (first == NONE || row->mover < world->rows[first].mover)) first = i;
  }
  return first != NONE ? first : last;
}

bool world_does_without(const World *world, const Row *row, const Link *link) {
  if (row->state != ROW_TRASHED || !row->orphan || link->parent == NONE) return false;
  const Row *parent = &world->rows[link->parent];
  return parent->state == ROW_TRASHED && parent->mover < row->mover &&
         world_lacks_parent(world, link);
}

void world_edges(const World *world, Edges *edges) {
  edges->count = 0;
  for (int child = 0; child < world->row_count; child++) {
    const Row *row = &world->rows[child];
    for (int slot = 0; slot < MAX_RELATIONS && row->state != ROW_GONE; slot++) {
      const Link *link = &row->links[slot];
      int parent = link->parent != NONE ? link->parent : parent_by_value(world, link);
      if (parent == NONE) continue;
      edges->items[edges->count++] = (Edge){
          child, parent, slot, &world->schema->relations[link->relation], 1U << link->relation};
    }
  }
}

static bool slug_is_covered(const Table *table, const Row *row) {
  if (table->slug == SLUG_FREE || row->slug == 0) return false;
  return table->slug == SLUG_UNIQUE || row->state == ROW_LIVE;
}

bool world_has_duplicate(const World *world, int row) {
  const Row *own = &world->rows[row];
  const Table *table = &world->schema->tables[own->table];
  for (int i = 0; i < world->row_count && row_in_place(own); i++) {
    const Row *other = &world->rows[i];
    if (i == row || other->table != own->table || !row_in_place(other)) continue;
    if (table->key != KEY_ABSENT && other->key == own->key) return true;
    if (other->slug == own->slug && slug_is_covered(table, own) && slug_is_covered(table, other))
      return true;
  }
  return false;
}

int world_rows_held(const World *world, int deletion) {
  int count = 0;
  for (int i = 0; i < world->row_count; i++)
    count += row_deleted(&world->rows[i]) && world->rows[i].deletion == deletion;
  return count;
}

int world_rows_held_by_action(const World *world, int action) {
  int count = 0;
  for (const Row *row = world->rows; row < world->rows + world->row_count; row++)
    count += row_deleted(row) && world->deletions[row->deletion].action == action;
  return count;
}
