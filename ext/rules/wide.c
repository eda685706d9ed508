#include "ext/rules/wide.h"

void write_step_calls(Text *body, const Writer *w, const bool *ranks, Verb verb, Step step) {
  int count = w->catalog->group_count;
  bool backward = verb == VERB_REMOVE && step == STEP_APPLY;
  for (int i = 0; i < count; i++) {
    int rank = backward ? count - 1 - i : i;
    if (ranks[rank]) text_add(body, "  %s;\n", step_call(w, w->catalog->groups[rank], verb, step));
  }
}

static bool is_member(Tables group, const Table *table, Verb verb) {
  return group.items[0]->cluster == table->cluster && group_has_verb(group, verb);
}

/* The first table of the first group that has the verb; NULL if too few have. */
static const Table *owner_of(const Catalog *catalog, const Table *table, Verb verb) {
  const Table *owner = NULL;
  int count = 0;
  for (int rank = 0; rank < catalog->group_count && count <= MOST_LISTED; rank++) {
    if (!is_member(catalog->groups[rank], table, verb)) continue;
    if (!count++) owner = catalog->groups[rank].items[0];
  }
  return count > MOST_LISTED ? owner : NULL;
}

static const char *procedure_name(const Writer *w, const Table *owner, Verb verb) {
  return format(w->task, "_tombstone_%sall_%d", verb_names[verb], owner->id);
}

const char *wide_call(const Writer *w, const Table *table, Verb verb, Step step) {
  const Table *owner = owner_of(w->catalog, table, verb);
  if (!owner) return NULL;
  return format(w->task, "INSERT INTO %s%s VALUES (%s, %d, %s, %s)", w->schema,
                procedure_name(w, owner, verb), w->op, step, w->skip, w->flags);
}

static void add_wide_procedure(Rules *rules, const Writer *w, const Table *owner, Verb verb) {
  const Catalog *catalog = w->catalog;
  bool *ranks = task_alloc(w->task, (size_t)catalog->group_count, sizeof(bool));
  if (!ranks) return;
  for (int rank = 0; rank < catalog->group_count; rank++) {
    ranks[rank] = is_member(catalog->groups[rank], owner, verb);
  }
  const char *name = procedure_name(w, owner, verb);
  add_procedure(rules, w, name, "_op, _step, _skip, _flags", owner);
  for (int step = STEP_PLAN; step <= STEP_APPLY; step++) {
    Text body = text_new(w->task);
    write_step_calls(&body, w, ranks, verb, (Step)step);
    add_trigger(rules, w,
                format(w->task, "%s%sall", step == STEP_PLAN ? "plan" : "", verb_names[verb]),
                owner, format(w->task, "INSTEAD OF INSERT ON %s", name),
                format(w->task, "new._step = %d", step), &body);
  }
}

void add_wide_procedures(Rules *rules, const Writer *w, const Table *table) {
  for (int verb = 0; verb < VERB_COUNT && (table->children.count || table->parents.count); verb++) {
    if (owner_of(w->catalog, table, (Verb)verb) == table)
      add_wide_procedure(rules, w, table, (Verb)verb);
  }
}
