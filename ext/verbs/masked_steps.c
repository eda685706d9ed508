#include "ext/verbs/masked_steps.h"

#include "ext/base/query.h"
#include "ext/setup/masked_columns.h"

/* If this returns true, the statement has been discarded, and the caller searches for masks. */
static bool needs_search(Task *task, const char *sql) {
  if (failed(task) || db_is_vetted(task->db, sql)) return false;
  db_discard(task->db, sql);
  if (masks_are_possible(task)) return true;
  db_vet(task, sql);
  return false;
}

void check_masks_of_table(const Writer *w, const Table *table) {
  /* It stands for the statements that look for the rows, which are too many to vet one by one. */
  const char *token = format(w->task, "SELECT 'masks', %d", table->id);
  if (!needs_search(w->task, token)) return;
  MaskSearch search = {w->task, true, false};
  search_identity(&search, table);
  search_relations(&search, table);
  db_vet(w->task, token);
}

void check_masks_of_alignment(const Writer *w, const char *call, const Table *table) {
  if (!needs_search(w->task, call)) return;
  MaskSearch search = {w->task, true, false};
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *other = w->catalog->tables.items[i];
    if (other->cluster == table->cluster && is_keyless(other)) search_identity(&search, other);
  }
  db_vet(w->task, call);
}

static bool has_work(const Writer *w, const StepCall *call, Place place, const char *condition) {
  const char *sql = format(w->task, "SELECT 1 FROM main._tombstone_work WHERE %s",
                           work_filter(w, place, NULL, condition));
  return query_int(w->task, sql, call->script.values) != 0;
}

/* Rows that are destroyed, or that stay where they are, need none of their other values. */
static void search_moving(MaskSearch *search, const Writer *w, const StepCall *call,
                          const Table *table) {
  bool returns = call->verb == VERB_RESTORE;
  search->refuses = has_work(w, call, (Place){table, returns}, returns ? IS_RETURNING : IS_MOVED);
  search_copy(search, &table->shape, returns ? table->trash : table->name,
              returns ? table->name : table->trash);
}

static bool step_is_masked(const Writer *w, const StepCall *call, const Table *table) {
  MaskSearch search = {w->task, true, false};
  search_identity(&search, table);
  search_relations(&search, table);
  if (call->step != STEP_APPLY) return search.found;
  if (call->verb != VERB_REMOVE) search_stamping(&search, table);
  if (call->verb == VERB_STAMP) return search.found;
  search_unlinking(&search, table);
  if (table->trash) search_moving(&search, w, call, table);
  return search.found;
}

void check_masks_of_step(const Writer *w, const StepCall *call) {
  Task *task = w->task;
  Names statements = call->script.statements;
  bool vetted = true;
  for (int i = 0; i < statements.count && vetted; i++) {
    vetted = db_is_vetted(task->db, statements.items[i]);
  }
  if (vetted || failed(task)) return;
  for (int i = 0; i < statements.count; i++) {
    db_discard(task->db, statements.items[i]);
  }
  Tables group = masks_are_possible(task) ? w->catalog->groups[call->rank] : (Tables){0};
  bool masked = false;
  for (int i = 0; i < group.count; i++) {
    masked |= step_is_masked(w, call, group.items[i]);
  }
  for (int i = 0; i < statements.count && !masked; i++) {
    db_vet(task, statements.items[i]);
  }
}
