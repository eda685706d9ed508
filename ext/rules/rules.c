#include "ext/rules/rules.h"

#include "ext/rules/align.h"
#include "ext/rules/checks.h"
#include "ext/rules/generated.h"
#include "ext/rules/guards.h"
#include "ext/rules/indexes.h"
#include "ext/rules/plain.h"
#include "ext/rules/unique.h"
#include "ext/rules/watch.h"
#include "ext/rules/wide.h"

void add_rule(Rules *rules, const char *type, const char *name, const char *rest,
              const Table *owner) {
  Text text = text_new(rules->task);
  const char *quoted = sql_name(rules->task, name);
  size_t length = strlen(quoted) + strlen(rest);
  text.bytes = task_alloc(rules->task, length + 1, 1);
  text.capacity = text.bytes ? length + 1 : 0;
  text_add_bytes(&text, quoted, strlen(quoted));
  text_add_bytes(&text, rest, strlen(rest));
  Rule rule = {type, copy_text(rules->task, name), text_of(&text), owner};
  PUSH(rules->task, rules->items, rules->count, rule);
}

void add_trigger(Rules *rules, const Writer *w, const char *kind, const Table *owner,
                 const char *event, const char *when, const Text *body) {
  if (!body->length) return;
  Text rest = text_new(w->task);
  text_add(&rest, "\n%s\n", event);
  if (when) text_add(&rest, "WHEN %s\n", when);
  text_add(&rest, "BEGIN\n");
  text_add_bytes(&rest, body->bytes, body->length);
  text_add(&rest, "END");
  add_rule(rules, "TRIGGER", rule_name(w->task, kind, owner ? owner->id : 0), text_of(&rest),
           owner);
}

void add_procedure(Rules *rules, const Writer *w, const char *name, const char *parameters,
                   const Table *owner) {
  Text nulls = text_new(w->task);
  text_add(&nulls, "NULL");
  for (const char *at = parameters; *at; at++) {
    if (*at == ',') text_add(&nulls, ", NULL");
  }
  add_rule(rules, "VIEW", name,
           format(w->task, "(%s) AS SELECT %s WHERE 0", parameters, text_of(&nulls)), owner);
}

const char *table_event(const Writer *w, const char *event, Place place) {
  return format(w->task, "%s ON %s", event, place_name(w, place));
}

void add_statements(Text *body, Names statements) {
  for (int i = 0; i < statements.count; i++) {
    text_add(body, "  %s;\n", statements.items[i]);
  }
}

bool is_rule(const SchemaEntry *entry) {
  return has_prefix(entry->name, "_tombstone_") && !has_prefix(entry->name, "_tombstone_unique_") &&
         !same_text(entry->type, "table");
}

static void add_table_rules(Rules *rules, const Writer *w, const Table *table) {
  add_name_trigger(rules, w, table);
  if (w->catalog->suspended) return;
  add_indexes(rules, w, table);
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (holds_deleted(place) && can_clash(w->task, place)) add_clash_view(rules, w, place);
  }
  add_align_rules(rules, w, table);
  add_guards(rules, w, table);
  add_regeneration(rules, w, table);
  if (table->marked) add_plain_triggers(rules, w, table);
}

static void add_group_rules(Rules *rules, const Writer *w, Tables group) {
  if (!group_has_verb(group, VERB_REMOVE)) return;
  add_steps(rules, w, group);
  add_wide_procedures(rules, w, group.items[0]);
}

static bool involves_a_table(const Catalog *catalog) {
  for (int i = 0; i < catalog->tables.count; i++) {
    if (catalog->tables.items[i]->involved) return true;
  }
  return false;
}

Rules rules_generate(Task *task, const Catalog *catalog) {
  Rules rules = {.task = task};
  bool *drifted = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool)); /* by cluster */
  if (!drifted) return rules;
  for (int i = 0; i < catalog->present_count; i++) {
    drifted[catalog->tables.items[i]->cluster] |= catalog->tables.items[i]->drift != NULL;
  }
  Writer w = stored_writer(task, catalog);
  if (!catalog->suspended && involves_a_table(catalog)) {
    add_shared_rules(&rules, &w);
    add_clash_rules(&rules, &w);
    add_watch_rules(&rules, &w);
  }
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (drifted[table->cluster] || !table->involved) continue;
    /* The pieces of a rule take several times its size, so each table gets memory of its own. */
    Task scratch = {.db = task->db};
    w.task = &scratch;
    if (!catalog->suspended) add_align_procedure(&rules, &w, table);
    add_table_rules(&rules, &w, table);
    Tables group = catalog->groups[table->rank];
    if (!catalog->suspended && table == group.items[0]) add_group_rules(&rules, &w, group);
    task_merge(task, &scratch);
  }
  return rules;
}

Rules rules_for_guest(Task *task, const Catalog *catalog, const Table *table, bool *ranks) {
  Rules rules = {.task = task};
  Writer w = stored_writer(task, catalog);
  if (!involves_a_table(catalog)) add_shared_rules(&rules, &w);
  catalog_spread_removable(task, catalog, table, ranks);
  for (int rank = 0; rank < catalog->group_count; rank++) {
    ranks[rank] &= !group_has_verb(catalog->groups[rank], VERB_REMOVE);
    if (ranks[rank]) add_steps(&rules, &w, catalog->groups[rank]);
  }
  return rules;
}
