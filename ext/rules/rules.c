#include "ext/rules/rules.h"

#include "ext/catalog/setup_copy.h"
#include "ext/rules/indexes.h"
#include "ext/rules/keyless.h"
#include "ext/rules/pending.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/steps/procedures.h"
#include "ext/rules/triggers/displaced.h"
#include "ext/rules/triggers/exact.h"
#include "ext/rules/triggers/generated.h"
#include "ext/rules/triggers/guards.h"
#include "ext/rules/triggers/plain_cascade.h"
#include "ext/rules/triggers/plain_delete.h"
#include "ext/rules/triggers/plain_stamp.h"
#include "ext/rules/triggers/replace_guard.h"
#include "ext/rules/triggers/row_cascade.h"

static void add_plain_triggers(Rules *rules, const Writer *w, const Table *table) {
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    if (!plain_sql_starts(table, (Verb)verb)) continue;
    if (!needs_no_step(w->by_row, table, (Verb)verb)) {
      add_cascade_triggers(rules, w, table, (Verb)verb);
    } else if (verb == VERB_REMOVE) {
      add_row_delete_triggers(rules, w, table);
    } else if (verb == VERB_STAMP) {
      add_row_stamp_trigger(rules, w, table);
    }
  }
}

static void add_table_rules(Rules *rules, const Writer *w, const Table *table) {
  add_name_trigger(rules, w, table);
  if (w->catalog->suspended) return;
  add_align_procedure(rules, w, table);
  add_indexes(rules, w, table);
  add_align_rules(rules, w, table);
  add_guards(rules, w, table);
  add_regeneration(rules, w, table);
  if (!table->marked) return;
  add_replace_guards(rules, w, table);
  add_exactness_rules(rules, w, table);
  if (trashes_displaced_rows(table)) add_displacement_rules(rules, w, table);
  add_listing_steps(rules, w, table);
  add_plain_triggers(rules, w, table);
}

static bool involves_a_table(const Catalog *catalog) {
  for (int i = 0; i < catalog->tables.count; i++) {
    if (catalog->tables.items[i]->involved) return true;
  }
  return false;
}

/* A view with no trigger at all cannot be inserted into. */
static void add_event_sink(Rules *rules, const Writer *w) {
  Text nothing = text_new(w->task);
  text_add(&nothing, "  SELECT 0;\n");
  add_trigger(rules, w, "events", NULL, "INSTEAD OF INSERT ON tombstone_events", NULL, &nothing);
}

static void add_whole_copy(Rules *rules, const Writer *w) {
  Text body = text_new(w->task);
  text_add(&body, "  SELECT %s;\n", copy_of_all(w->task, w->catalog));
  add_trigger(rules, w, WHOLE_COPY, NULL,
              "INSTEAD OF UPDATE OF _tombstone_nothing ON tombstone_events", NULL, &body);
}

Rules rules_generate(Task *task, const Catalog *catalog) {
  Rules rules = {.task = task};
  bool *drifted = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool));  /* by cluster */
  bool *stepped = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool));  /* by cluster */
  bool *anchored = task_alloc(task, (size_t)catalog->tables.count, sizeof(bool)); /* by cluster */
  const bool *by_row = tables_changed_by_row(task, catalog);
  const int *references = count_references(task, catalog);
  Reach stored = reach_of_plain_sql(task, catalog);
  if (failed(task)) return rules;
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    drifted[table->cluster] |= table->drift != NULL;
    stepped[table->cluster] |= is_reached(&stored, table->rank);
  }
  Writer w = stored_writer(task, catalog);
  if (catalog->suspended) add_whole_copy(&rules, &w);
  if (!catalog->suspended && involves_a_table(catalog)) {
    add_event_sink(&rules, &w);
    add_pending_rules(&rules, &w);
    add_log_time_rule(&rules, &w);
    add_schema_check_rules(&rules, &w);
    add_closing_procedures(&rules, &w, &stored);
  }
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (drifted[table->cluster] || !table->involved) continue;
    /* The pieces of a rule take several times its size, so each table gets memory of its own. */
    Task scratch = {.db = task->db};
    w = stored_writer(&scratch, catalog);
    if (table->meets_destruction) w.flags |= FLAG_DESTROYS;
    if (stepped[table->cluster]) w.flags |= FLAG_STORED_STEPS;
    w.by_row = by_row;
    w.references = references;
    if (!catalog->suspended && !anchored[table->cluster]) add_anchor(&rules, &w, table);
    anchored[table->cluster] = true;
    add_table_rules(&rules, &w, table);
    Tables group = catalog->groups[table->rank];
    if (!catalog->suspended && table == group.items[0] && table->removable)
      add_procedures(&rules, &w, group, &stored);
    task_merge(task, &scratch);
  }
  return rules;
}

Rules rules_for_unmarked(Task *task, const Catalog *catalog, const Table *table, bool *ranks) {
  Rules rules = {.task = task};
  Writer w = stored_writer(task, catalog);
  Reach none = reach_new(task, catalog);
  catalog_spread_removable(task, catalog, table, ranks);
  for (int rank = 0; rank < catalog->group_count && !failed(task); rank++) {
    ranks[rank] &= !group_has_verb(catalog->groups[rank], VERB_REMOVE);
    if (ranks[rank]) add_procedures(&rules, &w, catalog->groups[rank], &none);
  }
  return rules;
}
