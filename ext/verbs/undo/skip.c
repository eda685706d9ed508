#include "ext/verbs/undo/skip.h"

#include "ext/base/query.h"
#include "ext/rules/steps/closure.h"
#include "ext/rules/steps/conflicts.h"
#include "ext/rules/steps/trigger_children.h"

const char *const conflict_names[] = {"fail", "skip", NULL};

bool skips_conflicts(const Call *call) {
  return option_choice(call->options, "on_conflict", conflict_names, 0) != 0;
}

static void add_trigger_edges(const Writer *w, Edges *edges, const Table *table) {
  for (int i = 0; i < table->effects.cascades.count && table->trash; i++) {
    const Relation *cascade = table->effects.cascades.items[i];
    if (!cascade->link_count || !cascade->child->trash) continue;
    Edge edge = edge_by_trigger(w, cascade, in_trash(table), in_trash(cascade->child));
    edge.when =
        format(w->task, "w." IS_KEPT " AND %s AND %s", in_work(w, edge.to, "c", NULL), edge.when);
    edges_add(w->task, edges, edge);
  }
}

static void spread_to_children(Operation *operation) {
  const Writer *w = &operation->w;
  Edges edges = {0};
  for (int i = 0; i < w->catalog->relations.count; i++) {
    const Relation *relation = w->catalog->relations.items[i];
    if (relation->action == ACTION_SET_NULL || !operation->touched[relation->parent->rank])
      continue;
    for (int places = 0; places < 4; places++) {
      Place parent = {relation->parent, places / 2}, child = {relation->child, places % 2};
      if (!holds_deleted(parent) || !holds_deleted(child) || !can_join(parent, child)) continue;
      Edge edge = edge_down(w, relation, parent, child);
      edge.when = format(w->task, "w." IS_KEPT " AND %s", in_work(w, child, "c", NULL));
      edge.mode = "w.mode";
      edges_add(w->task, &edges, edge);
    }
  }
  for (int i = 0; i < w->catalog->present_count; i++) {
    add_trigger_edges(w, &edges, w->catalog->tables.items[i]);
  }
  operation_follow(operation, edges);
}

static Int64 mark_conflicts(Operation *operation, Place place, Conflicts kind, bool renumbers) {
  const Writer *w = &operation->w;
  Names queries = conflicting_rows(w, place, kind, renumbers);
  Int64 count = 0;
  for (int i = 0; i < queries.count; i++) {
    count += operation_change(
        operation,
        format(w->task, "UPDATE main._tombstone_work SET mode = %d WHERE %s AND (%s) IN (%s)",
               MODE_KEEP, work_filter(w, place, NULL, NULL),
               key_slots(w, name_width(place, LOCATOR), NULL), queries.items[i]));
  }
  return count;
}

/* A row that was carried to the trash and misses its parent's return is there for its own
 * deletion's sake from now on. Otherwise the undo of a later deletion would call it back. */
static void leave_carried_rows(Operation *operation, const Relation *relation) {
  const Writer *w = &operation->w;
  Place parent = in_trash(relation->parent), child = in_trash(relation->child);
  operation_change(
      operation,
      format(
          w->task,
          "UPDATE %s SET _ts_carrier = NULL WHERE _ts_entry IN (SELECT w.k1 FROM %s%s WHERE %s AND %s)",
          place_name(w, child), work_with_rows(w, child, "c"),
          join_parent(w, relation, parent, child), work_filter(w, child, "w", IS_KEPT),
          in_work(w, parent, "p", IS_RETURNING)));
}

void skip_conflicts(Operation *operation, bool renumbers) {
  const Catalog *catalog = operation->catalog;
  for (int kind = WITH_LIVE_ROWS; kind <= WITH_EACH_OTHER; kind++) {
    for (int rank = 0; rank < catalog->group_count && !failed(operation->task); rank++) {
      Int64 count = 0;
      for (int i = 0; i < catalog->groups[rank].count * 2 && operation->touched[rank]; i++) {
        Place place = {catalog->groups[rank].items[i / 2], i % 2};
        if (holds_deleted(place))
          count += mark_conflicts(operation, place, (Conflicts)kind, renumbers);
      }
      if (count) spread_to_children(operation);
    }
  }
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    if (relation->action != ACTION_SET_NULL && operation->touched[relation->parent->rank] &&
        relation->parent->trash && relation->child->trash && has_stamp(relation->child))
      leave_carried_rows(operation, relation);
  }
  Receipt *receipt = &operation->call->receipt;
  receipt->matched -= operation_int(
      operation,
      "SELECT count(*) FROM main._tombstone_work WHERE op = ?1 AND via = 0 AND " IS_KEPT);
  receipt->skipped +=
      operation_change(operation, "DELETE FROM main._tombstone_work WHERE op = ?1 AND " IS_KEPT);
}
