/* The model of "on_conflict": "skip": which of the rows that are called back stay where they are.
 */
#include "test/model/model/rules.h"

typedef struct {
  Step *step;
  Returning rows;
  bool *skipped;
} Plan;

static bool is_called(const Plan *plan, int row) {
  return plan->rows.arriving[row] || plan->rows.reviving[row];
}

static bool has_returned(const Plan *plan, int row) {
  return is_called(plan, row) &&
         plan->step->after->rows[row].state != plan->step->world->rows[row].state;
}

static bool is_on_cycle(const Schema *schema, int table) {
  for (int i = 0; i < schema->relation_count; i++) {
    if (schema->relations[i].child == table && schema_in_cycle(schema, &schema->relations[i]))
      return true;
  }
  return false;
}

/* Of two that are called back with one value, the database chooses which returns. On a cycle, that
 * one may hang beneath a skipped row, and then neither does. */
static bool loses_to(const Plan *plan, int row, int rival) {
  const World *world = plan->step->world;
  return is_called(plan, rival) && !has_returned(plan, row) &&
         (has_returned(plan, rival) || is_on_cycle(world->schema, world->rows[row].table));
}

static bool is_kept_out_by(const Plan *plan, int row, int rival) {
  const World *world = plan->step->world;
  const SeenRow *seen = plan->step->after->rows;
  const Row *own = &world->rows[row];
  const Row *other = &world->rows[rival];
  const Table *table = &world->schema->tables[own->table];
  bool wins = loses_to(plan, row, rival);
  if (rival == row || other->table != own->table || !(row_in_place(other) || wins)) return false;
  if (table->key != KEY_ABSENT && own->key == other->key) return true;
  if (table->key >= KEY_UNIQUE && seen[row].rowid == seen[rival].rowid) return true;
  if (table->slug == SLUG_FREE || own->slug == 0 || own->slug != other->slug) return false;
  return table->slug == SLUG_UNIQUE ||
         (plan->rows.reviving[row] &&
          (other->state == ROW_LIVE || (wins && plan->rows.reviving[rival])));
}

/* A row that was carried to the trash counts even if its parent was to wait. */
static bool hangs_beneath(const Plan *plan, const Edge *edge) {
  const Row *rows = plan->step->world->rows;
  bool carried = rows[edge->child].carrier != NONE && rows[edge->parent].state == ROW_TRASHED;
  return edge->relation->on_delete != ON_SET_NULL &&
         (is_called(plan, edge->child) || plan->rows.waiting[edge->child] || carried);
}

static void skip(Plan *plan, const Edges *edges, int row) {
  if (plan->skipped[row]) return;
  plan->skipped[row] = true;
  for (const Edge *edge = edges->items; edge < edges->items + edges->count; edge++) {
    if (edge->parent == row && hangs_beneath(plan, edge)) skip(plan, edges, edge->child);
  }
}

void rules_skip(Step *step, const Edges *edges, Returning returning, bool *skipped) {
  Plan plan = {step, returning, skipped};
  int count = step->world->row_count;
  for (int row = 0; row < count; row++) {
    for (int rival = 0; rival < count && is_called(&plan, row); rival++) {
      if (is_kept_out_by(&plan, row, rival)) skip(&plan, edges, row);
    }
  }
}
