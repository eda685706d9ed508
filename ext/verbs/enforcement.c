#include "ext/verbs/enforcement.h"

#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/query.h"
#include "ext/rules/joins.h"

/* An estimate of how many scans cost as much as one PRAGMA foreign_key_check. */
enum { SCANS_PER_CHECK = 16 };

/* A parent that returns is scanned for only while some child lacks one, which takes a cycle. */
static bool is_scanned(const Relation *relation, Verb verb) {
  if (!relation->key || verb == VERB_STAMP || !defeats_native_index(relation)) return false;
  return verb == VERB_REMOVE || relation->child->rank == relation->parent->rank;
}

static Relations scanned_relations(const Sparing *step) {
  Relations scanned = {0};
  Tables group = step->w->catalog->groups[step->rank];
  for (int i = 0; i < group.count; i++) {
    for (int j = 0; j < group.items[i]->children.count; j++) {
      Relation *relation = group.items[i]->children.items[j];
      if (is_scanned(relation, step->verb))
        PUSH(step->w->task, scanned.items, scanned.count, relation);
    }
  }
  return scanned;
}

static bool can_spare_scans(const Sparing *step) {
  sqlite3 *handle = step->w->task->db->handle;
  int unresolved = 0;
  int unused = 0;
  /* Enforcement is fixed during a transaction; and only enforcement can resolve a deferred
   * violation that the caller's statement has made. */
  return (step->flags & FLAG_FOREIGN_KEYS) && sqlite3_get_autocommit(handle) &&
         scanned_relations(step).count &&
         sqlite3_db_status(handle, SQLITE_DBSTATUS_DEFERRED_FKS, &unresolved, &unused, 0) ==
             SQLITE_OK &&
         !unresolved;
}

typedef struct Attempt {
  Script script;
  Tables checked; /* every table that the step could leave with a broken foreign key */
  bool kept;
} Attempt;

/* Returns false if a trigger of the user's may fire, whose writes would escape the check. */
static bool add_written(const Sparing *step, Attempt *attempt, Table *table) {
  add_table_once(step->w->task, &attempt->checked, table);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (relation->key) add_table_once(step->w->task, &attempt->checked, relation->child);
  }
  return step->quiet[table->rank];
}

/* A step writes to its own tables, and to the children that it unlinks or links again. */
static bool list_checked(const Sparing *step, Attempt *attempt) {
  bool quiet = true;
  Tables group = step->w->catalog->groups[step->rank];
  for (int i = 0; i < group.count; i++) {
    quiet &= add_written(step, attempt, group.items[i]);
    for (int j = 0; j < group.items[i]->children.count; j++) {
      const Relation *relation = group.items[i]->children.items[j];
      if (relation->action == ACTION_SET_NULL) quiet &= add_written(step, attempt, relation->child);
    }
  }
  return quiet;
}

static double count_rows(Task *task, const Table *table) {
  return (double)query_int(task, format(task, "SELECT count(*) FROM main.\"%w\"", table->name),
                           NO_VALUES);
}

/* How many of the table's rows leave it, or return to it. */
static double count_moving(const Sparing *step, const Table *table) {
  bool returning = step->verb == VERB_RESTORE;
  const char *filter =
      work_filter(step->w, (Place){table, returning}, NULL, returning ? IS_RETURNING : IS_REMOVED);
  return (double)query_int(
      step->w->task,
      format(step->w->task, "SELECT count(*) FROM main._tombstone_work WHERE %s", filter),
      step->script.values);
}

static bool check_is_cheaper(const Sparing *step, Tables checked) {
  Relations scanned = scanned_relations(step);
  double gain = 0;
  for (int i = 0; i < scanned.count; i++) {
    const Relation *relation = scanned.items[i];
    double parents = count_moving(step, relation->parent);
    if (parents <= SCANS_PER_CHECK) continue;
    double arriving = step->verb == VERB_RESTORE ? count_moving(step, relation->child) : 0;
    gain += parents * (count_rows(step->w->task, relation->child) + arriving);
  }
  for (int i = 0; i < checked.count && gain > 0; i++) {
    gain -= SCANS_PER_CHECK * count_rows(step->w->task, checked.items[i]);
  }
  return gain > 0;
}

/* SQLite compiles enforcement into a statement, so it is off only while this one is prepared. The
 * pragmas take effect as they are prepared; running them would stop the caller's statements. The
 * comment keeps the statement out of the cache. */
static Query open_unenforced(Task *task, const char *statement, Values values) {
  sqlite3 *handle = task->db->handle;
  const char *sql = format(task, "/* unenforced */ %s", statement);
  db_set_pragma(task->db, "PRAGMA[foreign_keys]=OFF;");
  Query query = query_open(task, sql, values);
  db_set_pragma(task->db, "PRAGMA[foreign_keys]=ON;");
  if (host_foreign_keys(handle)) return query;
  host_set_flag(handle, SQLITE_DBCONFIG_ENABLE_FKEY, true);
  task_out_of_memory(task);
  return query;
}

/* The check is refused if any foreign key of the table is malformed, or by a host's authorizer. */
static bool passes_check(Task *task, const Table *table) {
  Task check = {.db = task->db};
  const char *sql = format(&check, "PRAGMA main.foreign_key_check(\"%w\")", table->name);
  bool passes = !query_text(&check, sql, NO_VALUES) && !failed(&check);
  if (check.rc == SQLITE_ERROR || check.rc == SQLITE_AUTH) task_end(&check);
  task_merge(task, &check);
  return passes;
}

static bool apply_and_check(Task *task, void *argument) {
  Attempt *attempt = argument;
  script_run(task, attempt->script, open_unenforced);
  attempt->kept = !failed(task);
  for (int i = 0; i < attempt->checked.count && attempt->kept; i++) {
    attempt->kept = passes_check(task, attempt->checked.items[i]);
  }
  return attempt->kept;
}

bool apply_sparing_scans(Task *task, const Sparing *step) {
  Attempt attempt = {.script = step->script};
  if (can_spare_scans(step) && list_checked(step, &attempt) &&
      check_is_cheaper(step, attempt.checked)) {
    atomic_run_nested(task, apply_and_check, &attempt);
  }
  return attempt.kept;
}
