/* The statement copies rows from _tombstone_source to _tombstone_sink. The source runs the work
 * when it is asked for rows, and the sink throws them away. SQLite has no call that sets changes(),
 * so the source yields as many rows as changes() counted before. */
#include "ext/base/atomic.h"

#include "ext/base/journal.h"
#include "ext/base/module.h"
#include "ext/base/query.h"

/* Putting changes() back costs about 30 ns a row. A larger count is put back once, which the
 * statement that made it has paid for many times over, but not at each call of a long run. */
enum { MOST_REPLAYED_AGAIN = 10000 };

enum { DEEPEST_CALL = 64 };

struct Job {
  Task *task;
  Work work; /* or NULL */
  void *argument;
  Int64 changes;
  bool undone; /* the work asked for the rollback */
};

static int source_filter(sqlite3_vtab_cursor *cursor, int number, const char *plan, int argc,
                         sqlite3_value **argv) {
  (void)number, (void)plan, (void)argc, (void)argv;
  Db *db = ((InternalTable *)cursor->pVtab)->db;
  Job *job = db->job;
  db->job = NULL;
  if (!job) return SQLITE_OK;
  job->undone = job->work && !job->work(job->task, job->argument);
  ((CountingCursor *)cursor)->count = job->changes;
  return job->undone || failed(job->task) ? SQLITE_ERROR : SQLITE_OK;
}

static int sink_update(sqlite3_vtab *table, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
  (void)table, (void)argc, (void)argv;
  *rowid = 0;
  return SQLITE_OK;
}

/* The sink takes part in every transaction that we write in, and so can veto its commit. */
static int sink_begin(sqlite3_vtab *table) {
  ((InternalTable *)table)->db->doomed = false;
  return SQLITE_OK;
}

static int sink_sync(sqlite3_vtab *table) {
  Task task = {.db = ((InternalTable *)table)->db};
  if (task.db->doomed) {
    task_fail(&task, SQLITE_ABORT,
              "a change to the set-up was cut short, so the transaction has been rolled back; "
              "run it again");
  }
  return module_result(table, &task);
}

static int sink_commit(sqlite3_vtab *table) {
  Db *db = ((InternalTable *)table)->db;
  if (db->fate == CHANGES_PENDING) db->fate = CHANGES_SETTLED;
  journal_after_transaction(db);
  return SQLITE_OK;
}

static int sink_rollback(sqlite3_vtab *table) {
  Db *db = ((InternalTable *)table)->db;
  if (db->fate != CHANGES_SETTLED) db->fate = CHANGES_UNDONE;
  journal_after_transaction(db);
  return SQLITE_OK;
}

/* SQLite tells only those tables of a ROLLBACK TO that have this method. */
static int sink_savepoint(sqlite3_vtab *table, int savepoint) {
  (void)table, (void)savepoint;
  return SQLITE_OK;
}

static int sink_rollback_to(sqlite3_vtab *table, int savepoint) {
  (void)savepoint;
  Db *db = ((InternalTable *)table)->db;
  if (db->fate == CHANGES_PENDING) db->fate = CHANGES_IN_DOUBT;
  return SQLITE_OK;
}

int atomic_register(Db *db) {
  static const sqlite3_module source = {.xConnect = module_connect_internal,
                                        .xDisconnect = module_disconnect,
                                        .xOpen = module_open,
                                        .xClose = module_close,
                                        .xFilter = source_filter,
                                        .xColumn = module_column_null,
                                        MODULE_STEPPING_METHODS};
  static const sqlite3_module sink = {.iVersion = 2,
                                      .xConnect = module_connect_internal,
                                      .xDisconnect = module_disconnect,
                                      .xUpdate = sink_update,
                                      .xBegin = sink_begin,
                                      .xSync = sink_sync,
                                      .xCommit = sink_commit,
                                      .xRollback = sink_rollback,
                                      .xSavepoint = sink_savepoint,
                                      .xRollbackTo = sink_rollback_to,
                                      MODULE_COUNTING_METHODS};
  int rc = sqlite3_create_module(db->handle, "_tombstone_source", &source, db);
  return rc == SQLITE_OK ? sqlite3_create_module(db->handle, "_tombstone_sink", &sink, db) : rc;
}

/* Rolling a statement back leaves what it created in SQLite's copy of the schema, until a freshly
 * prepared statement finds that the file disagrees. */
static void reread_schema(Db *db) {
  Task task = {.db = db};
  query_run(&task, "VALUES ((SELECT 1 FROM main.sqlite_master))", NO_VALUES);
  task_end(&task);
}

static void run_job(Job *job) {
  Task *task = job->task;
  if (failed(task)) return;
  Db *db = task->db;
  /* SQLite limits how deep triggers nest, but starts counting anew in each statement of ours. */
  if (db->depth > DEEPEST_CALL) {
    task_fail(
        task, SQLITE_ERROR,
        "writes nest too deeply; look for a trigger that writes to a virtual table of its own table");
    return;
  }
  Int64 last_rowid = sqlite3_last_insert_rowid(db->handle);
  Int64 set_up_changes = db->set_up_changes;
  Task statement = {.db = db};
  db_anchor(&statement);
  db->job = job;
  query_run(&statement, "INSERT INTO main._tombstone_sink SELECT 0 FROM main._tombstone_source",
            NO_VALUES);
  if (db->job) {
    task_fail(&statement, SQLITE_ERROR,
              "the name _tombstone_source is reserved; rename that table");
  }
  db->job = NULL;
  if (failed(&statement) && db->set_up_changes != set_up_changes) reread_schema(db);
  if (job->undone && statement.rc == SQLITE_ERROR) task_end(&statement);
  task_merge(task, &statement);
  sqlite3_set_last_insert_rowid(db->handle, last_rowid);
}

static void run_journaled(Job *job) {
  bool borrowed = journal_borrow(job->task);
  run_job(job);
  if (borrowed) journal_give_back(job->task->db);
}

static Int64 changes_to_replay(const Db *db) {
  Int64 changes = sqlite3_changes64(db->handle);
  bool again = sqlite3_total_changes64(db->handle) == db->replayed_total;
  return again && changes > MOST_REPLAYED_AGAIN ? 0 : changes;
}

/* Sets changes() after a rollback. It can fail only as the next write would, so that is ignored. */
static void replay_after_rollback(Db *db, Int64 changes) {
  if (changes == sqlite3_changes64(db->handle)) return;
  Task task = {.db = db};
  run_job(&(Job){.task = &task, .changes = changes});
  task_end(&task);
}

void atomic_run(Task *task, Work work, void *argument) {
  Db *db = task->db;
  Job job = {task, work, argument, changes_to_replay(db), false};
  run_journaled(&job);
  if (job.undone && !failed(task)) replay_after_rollback(db, job.changes);
  db->replayed_total = sqlite3_total_changes64(db->handle);
}

void atomic_run_nested(Task *task, Work work, void *argument) {
  run_journaled(&(Job){task, work, argument, 0, false});
}

void atomic_run_one_write(Task *task, Work work, void *argument) {
  run_job(&(Job){task, work, argument, 0, false});
}

/* Half of the work must not stay, even at the price of the caller's transaction. */
static void end_transaction(Task *task) {
  Db *db = task->db;
  for (int tries = 0; tries < 2 && !sqlite3_get_autocommit(db->handle); tries++) {
    Task undo = {.db = db};
    query_run(&undo, "ROLLBACK", NO_VALUES);
    task_merge(task, &undo);
    if (sqlite3_get_autocommit(db->handle)) return;
    /* It fails in any case. What counts is whether the transaction has ended. */
    (void)db_step(db, db->escape);
    (void)sqlite3_reset(db->escape);
  }
  db->doomed = !sqlite3_get_autocommit(db->handle);
}

static void roll_back(Task *task, bool outermost) {
  Db *db = task->db;
  /* After some errors SQLite has rolled back already. */
  if (sqlite3_get_autocommit(db->handle)) return;
  Task undo = {.db = db};
  if (!outermost) {
    query_run(&undo, "ROLLBACK TO _tombstone", NO_VALUES);
    db_renew_escape(&undo);
    query_run(&undo, "RELEASE _tombstone", NO_VALUES);
  }
  bool undone = !outermost && !failed(&undo);
  task_merge(task, &undo);
  if (!undone) end_transaction(task);
}

static void run_in_savepoint(Task *task, Work work, void *argument) {
  Db *db = task->db;
  bool outermost = sqlite3_get_autocommit(db->handle);
  Int64 changes = changes_to_replay(db);
  Int64 last_rowid = sqlite3_last_insert_rowid(db->handle);
  query_run(task, "SAVEPOINT _tombstone", NO_VALUES);
  if ((task->rc & 0xff) == SQLITE_BUSY) {
    task_recover(task);
    task_fail(
        task, SQLITE_ERROR,
        "cannot change the set-up while a statement is writing; call this from a plain SELECT");
  }
  /* An interrupt can come after the savepoint has opened. */
  if (failed(task) && task->rc != SQLITE_INTERRUPT) return;
  run_job(&(Job){.task = task}); /* takes the write lock */
  bool keep = !failed(task) && work(task, argument);
  if (keep) {
    run_job(&(Job){.task = task, .changes = changes});
    query_run(task, "RELEASE _tombstone", NO_VALUES);
  }
  if (!keep || failed(task)) roll_back(task, outermost);
  if (!keep && !failed(task)) replay_after_rollback(db, changes);
  db->replayed_total = sqlite3_total_changes64(db->handle);
  sqlite3_set_last_insert_rowid(db->handle, last_rowid);
}

void atomic_savepoint(Task *task, Work work, void *argument) {
  Db *db = task->db;
  sqlite3_stmt *outer_escape = db->escape;
  db->escape = NULL;
  bool borrowed = journal_borrow(task);
  db_renew_escape(task);
  if (!failed(task)) run_in_savepoint(task, work, argument);
  if (borrowed) journal_give_back(db);
  (void)sqlite3_finalize(db->escape);
  db->escape = outer_escape;
}
