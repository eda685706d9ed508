/* The model of rows coming back: new keys, links that follow them, and conflicts. */
#include "test/model/model/rules.h"

/* Stands in for the new key when the database shows none, as after a dry run. */
enum { UNSEEN_KEYS = 1000000 };

static bool key_is_taken(const World *world, int row, const bool *arriving, const Sight *after) {
  const Row *own = &world->rows[row];
  if (world_find(world, own->table, own->key) != NONE) return true;
  /* Of two that arrive with one key, either may keep it. */
  bool kept_it = after->rows[row].state != ROW_TRASHED && after->rows[row].key == own->key;
  for (int i = 0; i < world->row_count && !kept_it; i++) {
    const Row *other = &world->rows[i];
    if (i != row && arriving[i] && other->table == own->table && other->key == own->key)
      return true;
  }
  return false;
}

static void change_key(World *world, int row, int key) {
  world->rows[row].key = key;
  for (int child = 0; child < world->row_count; child++) {
    for (int slot = 0; slot < MAX_RELATIONS && world->rows[child].state == ROW_TRASHED; slot++) {
      Link *link = &world->rows[child].links[slot];
      if (link->parent != row || link->key == 0) continue;
      link->key = key;
      if (world->schema->relations[slot].shares_key) change_key(world, child, key);
    }
  }
}

static void renumber(Step *step, const bool *arriving) {
  World *world = step->world;
  for (int i = 0; i < world->row_count && !step->operation->fail_on_key_conflict; i++) {
    const Row *row = &world->rows[i];
    if (!arriving[i] || world->schema->tables[row->table].key != KEY_INTEGER) continue;
    if (schema_key_relation(world->schema, row->table) != NONE) continue;
    if (!key_is_taken(world, i, arriving, step->after)) continue;
    int seen = step->after->rows[i].key;
    step->prediction->renumbered_from[i] = row->key;
    change_key(world, i, seen == row->key ? UNSEEN_KEYS + i : seen);
  }
}

static void mend_link(const World *world, const bool *arriving, int row, Link *link) {
  if (link->relation == NONE) return;
  if (link->awaits != NONE && arriving[link->awaits]) {
    *link = (Link){world->rows[link->awaits].key, link->relation, link->awaits, NONE};
  } else if (arriving[row] && link->parent != NONE && !row_in_place(&world->rows[link->parent])) {
    *link = (Link){0, link->relation, NONE, link->parent};
  }
  if (row_in_place(&world->rows[row])) link->parent = NONE;
}

void rules_return(Step *step, const bool *arriving, const bool *reviving) {
  World *world = step->world;
  renumber(step, arriving);
  for (int i = 0; i < world->row_count; i++) {
    Row *row = &world->rows[i];
    for (Link *link = row->links; link < row->links + MAX_RELATIONS && arriving[i]; link++) {
      if (world_does_without(world, row, link) && !arriving[link->parent]) link->parent = NONE;
    }
  }
  for (int i = 0; i < world->row_count; i++) {
    Row *row = &world->rows[i];
    if (!arriving[i] && !reviving[i]) continue;
    row->state = reviving[i] ? ROW_LIVE : ROW_STAMPED;
    row->carrier = NONE;
    step->prediction->counts.tables[row->table] += reviving[i];
  }
  for (int i = 0; i < world->row_count; i++) {
    Row *row = &world->rows[i];
    for (int slot = 0; slot < MAX_RELATIONS; slot++) {
      mend_link(world, arriving, i, &row->links[slot]);
      if (reviving[i] && !row->orphan && world_lacks_parent(world, &row->links[slot]))
        step->prediction->refusal = "a parent has left its table";
    }
    if ((arriving[i] || reviving[i]) && world_has_duplicate(world, i))
      step->prediction->refusal = "a key or a slug is taken";
  }
}
