#include "ext/rules/steps/reach.h"

#include "ext/rules/joins.h"

Reach reach_new(Task *task, const Catalog *catalog) {
  Reach reach = {0};
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    reach.ranks[verb] = task_alloc(task, (size_t)catalog->group_count, sizeof(bool));
  }
  return reach;
}

/* Adds what a cascading stamp or restore of the table reaches. Children never rank lower, so one
 * pass will do. */
static void spread(Task *task, const Catalog *catalog, Reach *reach, Verb verb) {
  for (int rank = 0; rank < catalog->group_count; rank++) {
    Tables group = catalog->groups[rank];
    for (int i = 0; i < group.count && reach->ranks[verb][rank]; i++) {
      for (int j = 0; j < group.items[i]->children.count; j++) {
        const Relation *relation = group.items[i]->children.items[j];
        const Table *child = relation->child;
        if (!takes_children(relation) && !(verb == VERB_RESTORE && keeps_carried_rows(relation)))
          continue;
        bool removed =
            relation->action == ACTION_HARD || (child->marked && child->strategy != STRATEGY_SOFT);
        if (verb == VERB_STAMP && removed) {
          if (!has_stamp(relation->parent)) continue;
          catalog_spread_removable(task, catalog, child, reach->ranks[VERB_REMOVE]);
        } else if (child->marked && group_has_verb(catalog->groups[child->rank], verb)) {
          reach->ranks[verb][child->rank] = true;
        }
      }
    }
  }
}

bool is_reached(const Reach *reach, int rank) {
  return reach->ranks[VERB_STAMP][rank] || reach->ranks[VERB_REMOVE][rank] ||
         reach->ranks[VERB_RESTORE][rank];
}

int count_ranks(const Catalog *catalog, const bool *ranks) {
  int count = 0;
  for (int rank = 0; rank < catalog->group_count; rank++) {
    count += ranks[rank];
  }
  return count;
}

bool plain_sql_starts(const Table *table, Verb verb) {
  return verb == VERB_REMOVE ? table->marked && table->strategy != STRATEGY_SOFT : has_stamp(table);
}

/* Whether SQLite's RESTRICT could meet a row before our AFTER trigger cascades to it. */
static bool is_too_late(const Relation *relation) {
  Relations siblings = relation->parent->children;
  for (int i = 0; i < siblings.count && relation->native != ACTION_CASCADE; i++) {
    const Relation *other = siblings.items[i];
    if (other->native == ACTION_RESTRICT && other->child->rank >= relation->child->rank)
      return true;
  }
  return false;
}

/* SQLite acts on the children first, so its own action must be the same, or none. */
static bool can_delete_by_row(const bool *by_row, const Relation *relation) {
  if (relation->action == ACTION_HARD || may_convert_parent_key(relation)) return false;
  if (relation->action > ACTION_SET_NULL) return true;
  if (relation->action == ACTION_CASCADE && !relation->child->marked) return true;
  if (relation->native != relation->action && relation->native != ACTION_NOTHING) return false;
  return relation->action == ACTION_SET_NULL ||
         (by_row[relation->child->position] && !has_stamp(relation->child) &&
          !is_too_late(relation));
}

static bool has_cascade(const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    if (takes_children(table->children.items[i])) return true;
  }
  return false;
}

/* Only in a tree can no other parent hold a child back when this one is restored. */
static bool can_stamp_by_row(const bool *by_row, const Relation *relation) {
  const Table *child = relation->child;
  if (!takes_children(relation) || !relation->parent->cascade) return true;
  if (relation->action == ACTION_HARD) return false;
  if (!child->marked) return true;
  for (int i = 0; i < child->parents.count; i++) {
    const Relation *other = child->parents.items[i];
    if (other != relation && (takes_children(other) || other->action == ACTION_RESTRICT))
      return false;
  }
  return by_row[child->position] && has_stamp(child) && !child->trash && !is_keyless(child) &&
         !is_keyless(relation->parent) && (child->cascade || !has_cascade(child));
}

/* Each pass adds a level of parents, so it never adds a cycle. Each level nests triggers deeper. */
bool *tables_changed_by_row(Task *task, const Catalog *catalog) {
  enum { MOST_LEVELS = 24 };
  size_t count = (size_t)catalog->tables.count;
  bool *by_row = task_alloc(task, count, sizeof(bool));
  bool *below = task_alloc(task, count, sizeof(bool));
  for (int level = 0; level < MOST_LEVELS && !failed(task); level++) {
    memcpy(below, by_row, count * sizeof(bool));
    for (int i = 0; i < catalog->present_count; i++) {
      const Table *table = catalog->tables.items[i];
      bool soft = table->strategy == STRATEGY_SOFT;
      by_row[i] =
          table->marked && table->strategy != STRATEGY_PERMANENT && soft == has_stamp(table);
      for (int j = 0; j < table->children.count && by_row[i]; j++) {
        by_row[i] = (soft ? can_stamp_by_row : can_delete_by_row)(below, table->children.items[j]);
      }
    }
  }
  return by_row;
}

bool needs_no_step(const bool *by_row, const Table *table, Verb verb) {
  return by_row[table->position] ||
         (verb != VERB_REMOVE && !(table->cascade && has_cascade(table)));
}

static void start(Task *task, const Catalog *catalog, Reach *reach, const Table *table, Verb verb) {
  if (verb == VERB_REMOVE) catalog_spread_removable(task, catalog, table, reach->ranks[verb]);
  reach->ranks[verb][table->rank] = true;
}

Reach reach_of(Task *task, const Catalog *catalog, const Table *table, Verb verb) {
  Reach reach = reach_new(task, catalog);
  if (failed(task)) return reach;
  start(task, catalog, &reach, table, verb);
  if (verb != VERB_REMOVE) spread(task, catalog, &reach, verb);
  return reach;
}

Reach reach_of_plain_sql(Task *task, const Catalog *catalog) {
  Reach reach = reach_new(task, catalog);
  const bool *by_row = tables_changed_by_row(task, catalog);
  for (int verb = 0; verb < VERB_COUNT && !failed(task); verb++) {
    for (int i = 0; i < catalog->present_count; i++) {
      const Table *table = catalog->tables.items[i];
      if (plain_sql_starts(table, (Verb)verb) && !needs_no_step(by_row, table, (Verb)verb))
        start(task, catalog, &reach, table, (Verb)verb);
    }
    if (verb != VERB_REMOVE) spread(task, catalog, &reach, (Verb)verb);
  }
  return reach;
}

bool *tables_under_own_cascade(Task *task, const Catalog *catalog) {
  Reach reach = reach_of_plain_sql(task, catalog);
  if (failed(task)) return NULL;
  Tables pending = {0};
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    /* A call compiles all of its group's steps, and a cycle always has the one that deletes. */
    bool has_steps = reach.ranks[VERB_STAMP][table->rank] || reach.ranks[VERB_RESTORE][table->rank];
    if (reach.ranks[VERB_REMOVE][table->rank] || plain_sql_starts(table, VERB_REMOVE) ||
        (has_steps && is_foreign_key_cycle(catalog->groups[table->rank])))
      PUSH(task, pending.items, pending.count, table);
  }
  return follow_native_cascades(task, catalog, pending, false);
}
