#include "ext/verbs/undo/order.h"

/* Why a table should wait for another, from the least reason to the strongest. */
typedef enum Wait { WAIT_NONE, WAIT_CONSULTS, WAIT_CHECKS, WAIT_PARENT } Wait;

static Wait wait_for(const Table *table, const Table *other) {
  if (relation_between(table, other)) return WAIT_PARENT;
  for (int i = 0; i < other->effects.cascades.count; i++) {
    if (other->effects.cascades.items[i]->child == table) return WAIT_CHECKS;
  }
  if (has_table_in(table->effects.checked, other)) return WAIT_CHECKS;
  bool consults = has_table_in(table->effects.consulted, other) ||
                  has_table_in(other->effects.upserters, table);
  return consults ? WAIT_CONSULTS : WAIT_NONE;
}

static Wait strongest_wait(const Catalog *catalog, const bool *pending, int rank) {
  Wait strongest = WAIT_NONE;
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *other = catalog->tables.items[i];
    for (int j = 0; j < catalog->groups[rank].count && pending[other->rank] && other->rank != rank;
         j++) {
      Wait wait = wait_for(catalog->groups[rank].items[j], other);
      if (wait > strongest) strongest = wait;
    }
  }
  return strongest;
}

int next_rank(const Operation *operation, bool *pending) {
  int best = -1;
  Wait least = WAIT_PARENT;
  for (int rank = 0; rank < operation->catalog->group_count && least > WAIT_NONE; rank++) {
    if (!pending[rank]) continue;
    Wait wait = best < 0 && operation->quiet[rank]
                    ? WAIT_NONE
                    : strongest_wait(operation->catalog, pending, rank);
    if (best >= 0 && wait >= least) continue;
    best = rank;
    least = wait;
  }
  if (best >= 0) pending[best] = false;
  return best;
}
