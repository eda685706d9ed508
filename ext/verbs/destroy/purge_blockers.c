#include "ext/verbs/destroy/purge_blockers.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "ext/rules/steps/closure.h"
#include "ext/rules/unlink.h"

/* Whether a child that stays would be left with a broken reference. */
static bool blocks(const Relation *relation) {
  if (relation->action == ACTION_SET_NULL) return !can_unlink(relation);
  return relation->action == ACTION_RESTRICT ||
         (relation->action == ACTION_NOTHING && relation->key);
}

/* One way for a relation to join two places. */
typedef struct Join {
  const Relation *relation;
  Place parent, child;
} Join;

typedef struct Joins {
  Join *items;
  int count;
} Joins;

static Joins joins_from_touched(const Operation *operation) {
  const Catalog *catalog = operation->catalog;
  Joins joins = {0};
  for (int i = 0; i < catalog->relations.count && !failed(operation->task); i++) {
    const Relation *relation = catalog->relations.items[i];
    if (!operation->touched[relation->parent->rank]) continue;
    for (int places = 0; places < 4 && (blocks(relation) || takes_children(relation)); places++) {
      Join join = {relation, {relation->parent, places / 2}, {relation->child, places % 2}};
      if ((join.parent.trash && !relation->parent->trash) ||
          (join.child.trash && !relation->child->trash))
        continue;
      if (can_join(join.parent, join.child)) PUSH(operation->task, joins.items, joins.count, join);
    }
  }
  return joins;
}

/* Expired rows on the same cycle of tables could block each other for ever, so they go together. */
static void plan_with_blockers(Operation *operation, const Expiry *expiry, const Table *purged) {
  const Writer *w = &operation->w;
  Edges edges;
  do {
    operation_plan(operation, VERB_REMOVE);
    Joins joins = joins_from_touched(operation);
    edges = (Edges){0};
    for (int i = 0; i < joins.count && !expiry->refuses; i++) {
      Join join = joins.items[i];
      const Table *child = join.child.table;
      if (!blocks(join.relation) || !holds_deleted(join.child) ||
          child->rank != join.parent.table->rank)
        continue;
      if (child != purged && !(expiry->every_table && (expiry->given || child->retention)))
        continue;
      Edge edge = edge_down(w, join.relation, join.parent, join.child);
      edge.when = is_expired(w, expiry, join.child, purged);
      edge.mode = format(w->task, "%d", MODE_DESTROY);
      edges_add(w->task, &edges, edge);
    }
  } while (operation_follow(operation, edges));
}

/* An unmarked table's rows are live, but a hard relation says that they may go. */
static const char *must_stay(const Writer *w, const Expiry *expiry, Place place,
                             const Table *purged) {
  if (place.table->marked)
    return format(w->task, "(%s) IS NOT 1", is_expired(w, expiry, place, purged));
  Text hard = text_new(w->task);
  for (int i = 0; i < place.table->parents.count; i++) {
    const Relation *relation = place.table->parents.items[i];
    if (relation->action == ACTION_HARD) text_join(&hard, ", ", "%d", relation->id);
  }
  return format(w->task, "w.via NOT IN (%s)", text_of(&hard));
}

/* Marks as kept the rows `row` of the place for which `joins` finds a row that meets `when`. */
static Int64 keep(Operation *operation, const Expiry *expiry, Edge edge, Place culprit,
                  const char *why) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  edge.to = edge.from;
  edge.to_row = edge.from_row;
  edge.mode = format(task, "%d", MODE_KEEP);
  Int64 count = operation_change(operation, edge_statement(w, &edge));
  if (!count || !expiry->refuses) return count;
  const char *sql = format(task, "SELECT %s FROM %s%s WHERE %s AND %s", row_label(w, culprit, "c"),
                           work_with_rows(w, edge.from, edge.from_row), edge.joins,
                           work_filter(w, edge.from, "w", NULL), edge.when);
  task_fail(
      task, SQLITE_CONSTRAINT,
      "cannot purge those rows of %s: %S %s; deal with that row first, or use tombstone_hard_delete",
      operation->call->table, query_text(task, sql, operation_values(operation, NO_VALUES)), why);
  return count;
}

/* SET DEFAULT breaks the foreign key too, if the default is no parent that stays. */
static Int64 keep_without_default(Operation *operation, const Expiry *expiry,
                                  const Relation *relation) {
  const Writer *w = &operation->w;
  if (relation->action != ACTION_SET_NULL || !operation->touched[relation->parent->rank]) return 0;
  if (!unlinks_to_default(relation)) return 0;
  Place child = in_base(relation->child);
  Edge edge = edge_down(w, relation, in_base(relation->parent), child);
  edge.when = format(w->task, "NOT %s AND %s", in_work(w, child, "c", NULL),
                     default_parent_is_lost(w, relation));
  return keep(operation, expiry, edge, child, "would be set to a default that names no parent");
}

static Int64 mark_kept(Operation *operation, const Expiry *expiry, const Table *purged,
                       Joins joins) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Int64 count = 0;
  for (int i = 0; i < w->catalog->present_count && !expiry->force && !failed(task); i++) {
    const Table *table = w->catalog->tables.items[i];
    for (int trash = 0; trash < place_count(table) && operation->touched[table->rank]; trash++) {
      Place place = {table, trash};
      Edge edge = {.from = place, .from_row = "c", .joins = ""};
      edge.when = format(task, "w.via > 0 AND %s", must_stay(w, expiry, place, purged));
      count += keep(operation, expiry, edge, place, "is live, and would be destroyed with them");
    }
  }
  for (int i = 0; i < joins.count; i++) {
    Join join = joins.items[i];
    if (!blocks(join.relation)) continue;
    Edge edge = edge_down(w, join.relation, join.parent, join.child);
    edge.when = format(task, "NOT %s", in_work(w, join.child, "c", NULL));
    count += keep(operation, expiry, edge, join.child, "still refers to one");
  }
  for (int i = 0; i < w->catalog->relations.count && !failed(task); i++) {
    count += keep_without_default(operation, expiry, w->catalog->relations.items[i]);
  }
  return count;
}

Int64 plan_sparing(Operation *operation, const Expiry *expiry, const Table *purged) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Int64 spared = 0;
  operation->flags |= FLAG_DESTROYS;
  while (!failed(task)) {
    plan_with_blockers(operation, expiry, purged);
    Joins joins = joins_from_touched(operation);
    if (!mark_kept(operation, expiry, purged, joins)) break;
    Edges upward = {0};
    for (int i = 0; i < joins.count; i++) {
      Join join = joins.items[i];
      Edge edge = edge_up(w, join.relation, join.parent, join.child);
      edge.when = format(task, "w.%s AND %s", IS_KEPT, in_work(w, join.parent, "p", NULL));
      edge.mode = "w.mode";
      edges_add(task, &upward, edge);
    }
    operation_follow(operation, upward);
    Int64 count = operation_change(
        operation, "DELETE FROM main._tombstone_work WHERE op = ?1 AND via = 0 AND " IS_KEPT);
    if (!count)
      task_fail(task, SQLITE_INTERNAL, "cannot tell which rows of %s to keep; run tombstone_sync()",
                purged->name);
    operation_change(operation, "DELETE FROM main._tombstone_work WHERE op = ?1 AND via > 0");
    spared += count;
  }
  return spared;
}
