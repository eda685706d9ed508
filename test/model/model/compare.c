/* Compares rows. */
#include "test/model/model/compare.h"

#include <string.h>

static char *describe(const Schema *schema, const SeenRow *row) {
  static const char *const states[] = {"gone", "live", "stamped", "trashed"};
  if (row->state == ROW_GONE) return text_format("gone");
  char *text = text_format("%s in t%d, key %d, slug %d, deletion %d", states[row->state],
                           row->table, row->key, row->slug, row->log_id);
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (schema_has_slot(schema, row->table, slot))
      text = text_format("%z, r%d %d", text, slot, row->references[slot]);
  }
  return text;
}

static bool same(const SeenRow *left, const SeenRow *right) {
  if (left->state != right->state) return false;
  return left->state == ROW_GONE ||
         (left->table == right->table && left->key == right->key && left->slug == right->slug &&
          left->log_id == right->log_id &&
          memcmp(left->references, right->references, sizeof left->references) == 0);
}

static void expect_same(Product *product, const Schema *schema, const char *source, int tag,
                        const SeenRow *expected, const SeenRow *actual) {
  if (same(expected, actual)) return;
  product_fail(product, text_format("by %s, row %d should be (%z) but is (%z)", source, tag,
                                    describe(schema, expected), describe(schema, actual)));
}

void compare_note_changes(Product *product, const Schema *schema, const Sight *before,
                          const Sight *after) {
  for (int tag = 0; tag < MAX_ROWS; tag++) {
    if (same(&before->rows[tag], &after->rows[tag])) continue;
    text_list_take(&product->script,
                   text_format("--   row %d: %z", tag, describe(schema, &after->rows[tag])));
  }
}

/* While both are in the trash, a set_null child may or may not show its link. */
static bool link_is_unspecified(const World *world, const Row *row, const Link *link) {
  return row->state == ROW_TRASHED && link->relation != NONE && link->parent != NONE &&
         world->schema->relations[link->relation].on_delete == ON_SET_NULL &&
         world->rows[link->parent].state == ROW_TRASHED;
}

void compare_rows(Product *product, const World *world, const Sight *sight) {
  for (int tag = 0; tag < MAX_ROWS; tag++) {
    const Row *row = &world->rows[tag];
    const SeenRow *actual = &sight->rows[tag];
    SeenRow expected = {row->state, row->table, row->key, .slug = row->slug};
    if (row_deleted(row)) expected.log_id = world->deletions[row->deletion].log_id;
    for (int slot = 0; slot < MAX_RELATIONS; slot++) {
      const Link *link = &row->links[slot];
      bool hidden = actual->references[slot] == 0 && link_is_unspecified(world, row, link);
      expected.references[slot] = hidden ? 0 : link->key;
    }
    expect_same(product, world->schema, "the model", tag, &expected, actual);
  }
}

void compare_with_earlier(Product *product, const World *world, const Sight *earlier,
                          const Sight *sight, const char *invariant) {
  for (int tag = 0; tag < world->row_count; tag++) {
    if (world->rows[tag].state == ROW_GONE) continue;
    SeenRow expected = earlier->rows[tag];
    for (int slot = 0; slot < MAX_RELATIONS; slot++) {
      int former_parent = world->rows[tag].links[slot].awaits;
      if (former_parent != NONE && world->rows[former_parent].state == ROW_GONE)
        expected.references[slot] = 0;
    }
    expect_same(product, world->schema, invariant, tag, &expected, &sight->rows[tag]);
  }
}

static bool is_live(const Sight *sight, int table, int key) {
  for (int tag = 0; tag < MAX_ROWS; tag++) {
    const SeenRow *row = &sight->rows[tag];
    if (row->state == ROW_LIVE && row->table == table && row->key == key) return true;
  }
  return false;
}

void compare_parents(Product *product, const World *world, const Sight *sight) {
  for (int tag = 0; tag < world->row_count; tag++) {
    const SeenRow *row = &sight->rows[tag];
    for (int slot = 0; slot < MAX_RELATIONS && row->state == ROW_LIVE; slot++) {
      int index = world->rows[tag].links[slot].relation;
      if (index == NONE || row->references[slot] == 0) continue;
      const Relation *relation = &world->schema->relations[index];
      if (relation->on_delete == ON_CASCADE &&
          !is_live(sight, relation->parent, row->references[slot])) {
        product_fail(product, text_format("by invariant (c), live row %d should have a live parent "
                                          "in t%d",
                                          tag, relation->parent));
      }
    }
  }
}
