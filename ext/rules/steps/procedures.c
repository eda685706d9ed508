#include "ext/rules/steps/procedures.h"

#include "ext/rules/steps/remove_steps.h"
#include "ext/rules/steps/restore_steps.h"
#include "ext/rules/steps/steps.h"

/* A trigger that would list more calls than this makes one for the whole cluster, or the stored
 * text would grow with the square of the schema. */
enum { MOST_LISTED = 12 };

static const char *const step_names[STEP_COUNT][VERB_COUNT] = {
    {"plan-stamp", "plan-remove", "plan-restore"}, {"stamp", "remove", "restore"}};

/* Whether the group has work. A restore and a deletion never share an operation. */
static const char *group_has_work(const Writer *w, Tables group, Verb verb) {
  Text ids = text_new(w->task);
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    text_join(&ids, ", ", "%d", table->id);
    bool in_trash_too = verb == VERB_RESTORE || (verb == VERB_REMOVE && has_flag(w, FLAG_DESTROYS));
    if (table->trash && in_trash_too) text_add(&ids, ", %d", place_id(in_trash(table)));
  }
  return format(w->task, " AND EXISTS (SELECT 1 FROM _tombstone_work WHERE op = %s AND t IN (%s))",
                w->op, text_of(&ids));
}

static void add_step(Rules *rules, const Writer *w, const Table *owner, const char *procedure,
                     const char *kind, const char *step, const char *when, const Text *body) {
  add_trigger(rules, w, kind, owner, format(w->task, "INSTEAD OF INSERT ON %s", procedure),
              format(w->task, "new.step = '%s'%s", step, when), body);
}

static void add_calls(Text *body, const Writer *w, const bool *ranks, int cluster, Verb verb,
                      Step step) {
  int count = w->catalog->group_count;
  bool backward = verb == VERB_REMOVE && step == STEP_APPLY;
  for (int i = 0; i < count; i++) {
    int rank = backward ? count - 1 - i : i;
    Tables group = w->catalog->groups[rank];
    if (ranks[rank] && group.items[0]->cluster == cluster)
      add_call(body, w, group, step_names[step][verb]);
  }
}

static const char *cluster_procedure_name(const Writer *w, const Table *table) {
  int rank = 0;
  while (w->catalog->groups[rank].items[0]->cluster != table->cluster ||
         !w->catalog->groups[rank].items[0]->removable) {
    rank++;
  }
  return format(w->task, "_tombstone_cluster_%d", w->catalog->groups[rank].items[0]->id);
}

void write_step_calls(Text *body, const Writer *w, const Table *table, const Reach *reach,
                      Step step) {
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    if (count_ranks(w->catalog, reach->ranks[verb]) <= MOST_LISTED) {
      add_calls(body, w, reach->ranks[verb], table->cluster, (Verb)verb, step);
    } else {
      text_add(body, "  INSERT INTO %s VALUES (%s, '%s');\n", cluster_procedure_name(w, table),
               w->op, step_names[step][verb]);
    }
  }
}

static int count_in_cluster(const Catalog *catalog, const bool *ranks, int cluster) {
  int count = 0;
  for (int rank = 0; rank < catalog->group_count; rank++) {
    count += ranks[rank] && catalog->groups[rank].items[0]->cluster == cluster;
  }
  return count;
}

static void add_cluster_procedure(Rules *rules, const Writer *w, const Table *owner,
                                  const Reach *stored) {
  const char *name = cluster_procedure_name(w, owner);
  if (!same_text(name, format(w->task, "_tombstone_cluster_%d", owner->id))) return;
  int before = rules->count;
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    if (count_in_cluster(w->catalog, stored->ranks[verb], owner->cluster) <= MOST_LISTED) continue;
    if (rules->count == before) add_procedure(rules, w, name, "op, step", owner);
    for (int step = 0; step < STEP_COUNT; step++) {
      Text body = text_new(w->task);
      add_calls(&body, w, stored->ranks[verb], owner->cluster, (Verb)verb, (Step)step);
      add_step(rules, w, owner, name, format(w->task, "%s-all", step_names[step][verb]),
               step_names[step][verb], "", &body);
    }
  }
}

static void add_cycle_step(Rules *rules, const Writer *w, Tables group, const char *step,
                           void (*write)(Text *, const Writer *, Tables)) {
  Text body = text_new(w->task);
  write(&body, w, group);
  add_step(rules, w, group.items[0], procedure_name(w, group), format(w->task, "%s-cycle", step),
           step, "", &body);
}

void add_procedures(Rules *rules, const Writer *w, Tables group, const Reach *stored) {
  const Table *owner = group.items[0];
  for (int i = 0; i < group.count; i++) {
    if (removes_one_by_one(group.items[i])) add_one_by_one(rules, w, group.items[i]);
  }
  if (owner->removable && (owner->children.count || owner->parents.count))
    add_cluster_procedure(rules, w, owner, stored);
  bool inserts = inserts_by_step(w->task, group);
  if (!is_reached(stored, owner->rank) && !inserts) return;
  add_procedure(rules, w, procedure_name(w, group), "op, step", owner);
  if (is_foreign_key_cycle(group))
    add_cycle_step(rules, w, group, STEP_DELETE_ROWS, write_row_deletions);
  if (inserts) add_cycle_step(rules, w, group, STEP_INSERT_ROWS, write_row_insertions);
  for (int i = 0; i < VERB_COUNT * STEP_COUNT; i++) {
    Verb verb = (Verb)(i / STEP_COUNT);
    Step step = (Step)(i % STEP_COUNT);
    if (!stored->ranks[verb][owner->rank]) continue;
    Text body = text_new(w->task);
    step_writer(verb, step)(&body, w, group);
    add_step(rules, w, owner, procedure_name(w, group), step_names[step][verb],
             step_names[step][verb], group_has_work(w, group, verb), &body);
  }
}

void add_closing_procedures(Rules *rules, const Writer *w, const Reach *stored) {
  bool any = false;
  bool settles = false;
  for (int rank = 0; rank < w->catalog->group_count; rank++) {
    bool removes = stored->ranks[VERB_REMOVE][rank];
    any |= removes || stored->ranks[VERB_STAMP][rank];
    settles |= stored->ranks[VERB_RESTORE][rank] ||
               (removes && w->catalog->groups[rank].items[0]->meets_destruction);
  }
  if (!any) return;
  add_procedure(rules, w, "_tombstone_steps", "op, step", NULL);
  Text body = text_new(w->task);
  text_add(&body, "  %s;\n", announcement(w, "new.step = 'announce-after'"));
  add_trigger(rules, w, "announce", NULL, "INSTEAD OF INSERT ON _tombstone_steps",
              "new.step GLOB 'announce-*'", &body);
  body = text_new(w->task);
  if (settles) write_settling(&body, w);
  add_step(rules, w, NULL, "_tombstone_steps", "settle", "settle", "", &body);
  body = text_new(w->task);
  write_closing(&body, w);
  text_add(&body, "  DELETE FROM _tombstone_work WHERE op = %s;\n", w->op);
  add_step(rules, w, NULL, "_tombstone_steps", "close", "close", "", &body);
}
