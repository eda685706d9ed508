#include "ext/rules/plain.h"

#include "ext/base/times.h"
#include "ext/rules/align.h"
#include "ext/rules/guards.h"
#include "ext/rules/joins.h"
#include "ext/rules/turn.h"
#include "ext/rules/unique.h"
#include "ext/rules/wide.h"

#define NOW "strftime(" ISO_PATTERN ")"

/* For each verb, one flag for each rank. */
typedef struct Reach {
  bool *ranks[VERB_COUNT];
} Reach;

static Reach reach_new(Task *task, const Catalog *catalog) {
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

static Reach reach_of(Task *task, const Catalog *catalog, const Table *table, Verb verb) {
  Reach reach = reach_new(task, catalog);
  if (failed(task)) return reach;
  if (verb == VERB_REMOVE) {
    catalog_spread_removable(task, catalog, table, reach.ranks[verb]);
    return reach;
  }
  reach.ranks[verb][table->rank] = true;
  if (table->cascade) spread(task, catalog, &reach, verb);
  return reach;
}

static int count_ranks(const Catalog *catalog, const bool *ranks) {
  int count = 0;
  for (int rank = 0; rank < catalog->group_count; rank++) {
    count += ranks[rank];
  }
  return count;
}

static void write_step(Text *body, const Writer *w, const Table *table, const Reach *reach,
                       Step step) {
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    if (count_ranks(w->catalog, reach->ranks[verb]) > MOST_LISTED) {
      text_add(body, "  %s;\n", wide_call(w, table, (Verb)verb, step));
    } else {
      write_step_calls(body, w, reach->ranks[verb], (Verb)verb, step);
    }
  }
}

static const char *announcer_name(const Writer *w, const Table *table) {
  return format(w->task, "_tombstone_announce_%d", table->id);
}

/* Each table has its own: one that is running could not be called by what a listener does. */
static void add_announcer(Rules *rules, const Writer *w, const Table *table) {
  const char *name = announcer_name(w, table);
  Text body = text_new(w->task);
  text_add(&body, "  %s;\n", announce_call(w, "new._after"));
  add_procedure(rules, w, name, "_op, _after", table);
  add_trigger(rules, w, "announce", table, format(w->task, "INSTEAD OF INSERT ON %s", name), NULL,
              &body);
}

/* The operation that one row of a user's statement starts. */
typedef struct Opening {
  Verb verb;
  Mode mode;
  const char *row, *strategy, *at, *reason, *aux, *was;
} Opening;

/* A cycle can lead back to the row that the statement has just stamped, and remove it. That is then
 * the step's job, and the row counts as one that was live. */
static void write_own_row_removal(Text *body, const Writer *w, const Table *table) {
  text_add(body, "  UPDATE _tombstone_work SET via = %d, was = NULL WHERE %s AND via = %d;\n",
           VIA_CALL, work_filter(w, in_base(table), NULL, IS_REMOVED), VIA_STATEMENT);
}

/* The copy in the trash has taken that stamp for the row's live value. */
static void write_own_row_live_value(Text *body, const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  text_add(body, "  UPDATE %s SET _ts_live = %s WHERE (%s) = (%s)%s AND _ts_moved = %s;\n",
           place_name(w, trash), sql_column(w->task, "old", table->stamp.column),
           identity_index_terms(w, table, NULL), name_list(w, in_base(table), IDENTITY, "+new"),
           place_filter(w, trash, NULL), w->op);
}

static void write_operation(Text *body, const Writer *stored, const Table *table, Opening opening) {
  Task *task = stored->task;
  bool cascading = opening.verb == VERB_REMOVE || table->cascade;
  int flags = FLAG_KEYS | FLAG_FOREIGN_KEYS | FLAG_REFUSE_HELD | FLAG_UNCHECKED;
  /* Nothing that follows the new log entry changes last_insert_rowid() for long. */
  Writer w = {task, stored->catalog,
              "",   "last_insert_rowid()",
              "''", format(task, "%d", flags | (cascading ? FLAG_CASCADE : 0))};
  Reach reach = reach_of(task, w.catalog, table, opening.verb);
  if (failed(task)) return;
  /* A table without a key has done this in a BEFORE trigger, while its ledger was still true. */
  const char *align = align_call(&w, table);
  if (align && (!is_keyless(table) || opening.verb == VERB_REMOVE))
    text_add(body, "  %s;\n", align);
  Place base = in_base(table);
  text_add(body,
           "  INSERT INTO _tombstone_log(op, table_name, strategy, cascading, at, reason)\n"
           "    VALUES ('%s', %Q, '%s', %d, %s, %s);\n"
           "  INSERT INTO _tombstone_work(op, t, %s, mode, via, aux, was)\n"
           "    VALUES (%s, %d, %s, %d, %d, %s, %s);\n",
           opening.verb == VERB_RESTORE ? "restore" : "delete", table->name, opening.strategy,
           cascading, opening.at, opening.reason, key_slots(&w, name_width(base, LOCATOR), NULL),
           w.op, table->id, name_list(&w, base, LOCATOR, opening.row), opening.mode, VIA_STATEMENT,
           opening.aux, opening.was);
  write_step(body, &w, table, &reach, STEP_PLAN);
  bool may_remove_own_row = opening.verb == VERB_STAMP && reach.ranks[VERB_REMOVE][table->rank];
  if (may_remove_own_row) write_own_row_removal(body, &w, table);
  text_add(body, "  INSERT INTO %s VALUES (%s, 0);\n", announcer_name(&w, table), w.op);
  write_step(body, &w, table, &reach, STEP_APPLY);
  if (may_remove_own_row && table->trash) write_own_row_live_value(body, &w, table);
  text_add(body, "  INSERT INTO %s VALUES (%s, 1);\n", announcer_name(&w, table), w.op);
  if (opening.verb == VERB_RESTORE || count_ranks(w.catalog, reach.ranks[VERB_REMOVE])) {
    text_add(body, "  %s;\n", settle_call(&w));
  }
  text_add(body, "  %s;\n", finish_call(&w));
}

static const char *is_users_write(const Writer *w, const Table *table, const char *row,
                                  const char *condition) {
  return format(w->task, "%s AND NOT %s", is_not_quiet(w, table),
                is_running(w, table, row, condition));
}

static void add_stamp_triggers(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  const Column *column = table->stamp.column;
  const char *event =
      table_event(w, format(task, "AFTER UPDATE OF \"%w\"", column->name), in_base(table));
  const char *reason = table->reason ? sql_column(task, "new", table->reason) : "NULL";
  const char *at = format(task, "coalesce(%s, %s)",
                          stamp_to_time(task, &table->stamp, sql_column(task, "new", column)), NOW);
  Text body = text_new(task);
  write_operation(&body, w, table,
                  (Opening){VERB_STAMP, MODE_STAMP, "new", "soft", at, reason,
                            sql_column(task, "old", column), "NULL"});
  add_trigger(rules, w, "stamped", table, event,
              format(task, "%s AND %s AND %s", row_is_live(w, table, "old"),
                     row_is_deleted(w, table, "new"), is_users_write(w, table, "new", "mode <= 3")),
              &body);

  body = text_new(task);
  const char *deletion = row_deletion(w, in_base(table), "new");
  text_add(&body, "  %s;\n", ledger_follow(w, table, "1"));
  write_operation(&body, w, table,
                  (Opening){VERB_RESTORE, MODE_RESTORE, "new", "soft", NOW, "NULL",
                            table->cascade ? deletion : "0", deletion});
  if (table->reason) {
    text_add(&body, "  UPDATE %s SET \"%w\" = %s WHERE (%s) = (%s) AND \"%w\" IS NOT %s;\n",
             place_name(w, in_base(table)), table->reason->name, no_reason(table),
             name_list(w, in_base(table), LOCATOR, NULL),
             name_list(w, in_base(table), LOCATOR, "new"), table->reason->name, no_reason(table));
  }
  add_trigger(rules, w, "cleared", table, event,
              format(task, "%s AND %s AND %s", row_is_deleted(w, table, "old"),
                     row_is_live(w, table, "new"), is_users_write(w, table, "new", IS_RESTORED)),
              &body);
}

/* SQLite silently skips a trigger that is already running. So the BEFORE trigger leaves a token, in
 * the work table under operation 0, and a row that is deleted without one is refused. */
static void add_delete_triggers(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  bool moves = table->strategy == STRATEGY_TRASH;
  const char *when = is_users_write(w, table, "old", IS_REMOVED);
  Text body = text_new(task);
  write_operation(&body, w, table,
                  (Opening){VERB_REMOVE, moves ? MODE_MOVE : MODE_DESTROY, "old",
                            strategy_names[table->strategy], NOW, "NULL", "NULL", "NULL"});
  text_add(&body,
           "  INSERT INTO _tombstone_work(op, t, %s, mode, via) VALUES (0, %d, %s, 0, 0)"
           " ON CONFLICT DO NOTHING;\n",
           key_slots(w, name_width(base, LOCATOR), NULL), table->id,
           name_list(w, base, LOCATOR, "old"));
  add_trigger(rules, w, "deleting", table, table_event(w, "BEFORE DELETE", base), when, &body);

  body = text_new(task);
  text_add(&body,
           "  DELETE FROM _tombstone_work WHERE op = 0 AND t = %d AND %s;\n"
           "  SELECT RAISE(ABORT, 'tombstone: a trigger deletes from %q during a DELETE on it; turn"
           " recursive_triggers on, or use tombstone_relate in its place') WHERE changes() = 0;\n",
           table->id, holder_naming(w, base, LOCATOR, "old", NULL), table->name);
  add_trigger(rules, w, "deleted", table, table_event(w, "AFTER DELETE", base), when, &body);
}

void add_plain_triggers(Rules *rules, const Writer *w, const Table *table) {
  add_announcer(rules, w, table);
  if (has_stamp(table)) add_stamp_triggers(rules, w, table);
  if (table->strategy != STRATEGY_SOFT) add_delete_triggers(rules, w, table);
}

bool *tables_under_own_cascade(Task *task, const Catalog *catalog) {
  Reach reach = reach_new(task, catalog);
  bool *flags = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool));
  int *removals = task_alloc(task, (size_t)catalog->tables.count, sizeof(int)); /* by cluster */
  if (failed(task)) return NULL;
  Tables pending = {0};
  bool *removes = reach.ranks[VERB_REMOVE];
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (has_stamp(table) && table->cascade) reach.ranks[VERB_STAMP][table->rank] = true;
    if (table->marked && table->strategy != STRATEGY_SOFT) {
      catalog_spread_removable(task, catalog, table, removes);
    }
  }
  spread(task, catalog, &reach, VERB_STAMP);
  for (int rank = 0; rank < catalog->group_count; rank++) {
    removals[catalog->groups[rank].items[0]->cluster] += removes[rank];
  }
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    bool in_wide_procedure = table->removable && removals[table->cluster] > MOST_LISTED;
    if (removes[table->rank] || in_wide_procedure) PUSH(task, pending.items, pending.count, table);
  }
  while (pending.count && !failed(task)) {
    Relations children = pending.items[--pending.count]->children;
    for (int i = 0; i < children.count; i++) {
      Table *child = children.items[i]->child;
      if (children.items[i]->native != ACTION_CASCADE || flags[child->position]) continue;
      flags[child->position] = true;
      PUSH(task, pending.items, pending.count, child);
    }
  }
  return flags;
}
