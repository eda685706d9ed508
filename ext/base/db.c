#include "ext/base/db.h"

#include "ext/base/module.h"
#include "ext/base/tokens.h"

enum { MOST_IDLE = 1200 };

struct Cached {
  Cached *next;
  sqlite3_stmt *statement;
  Int64 used;
  Int64 vetted; /* the schema epoch in which it was, or -1 */
  unsigned hash;
  bool reusable;
  char sql[];
};

unsigned hash_bytes(const void *bytes, size_t length) {
  const sqlite3_uint64 multiplier = 0x9e3779b97f4a7c15U;
  sqlite3_uint64 hash = length;
  const char *at = bytes;
  while (length) {
    sqlite3_uint64 word = 0;
    size_t size = length < sizeof word ? length : sizeof word;
    memcpy(&word, at, size);
    hash = (hash ^ word) * multiplier;
    hash ^= hash >> 29;
    at += size;
    length -= size;
  }
  return (unsigned)((hash * multiplier) >> 32);
}

static void discard(Cached *cached) {
  /* The result only repeats the last step's, which has been reported. */
  (void)sqlite3_finalize(cached->statement);
  sqlite3_free(cached);
}

/* Finalizing can run a virtual table's code, so each statement is unlinked first. */
static void discard_idle(Db *db, Int64 used_before) {
  for (int i = 0; i < CACHE_BUCKETS; i++) {
    for (Cached **link = &db->idle[i]; *link;) {
      Cached *cached = *link;
      if (cached->used >= used_before) {
        link = &cached->next;
        continue;
      }
      *link = cached->next;
      db->idle_count--;
      discard(cached);
    }
  }
}

static int anchor_connect(sqlite3 *handle, void *db, int argc, const char *const *argv,
                          sqlite3_vtab **table, char **error) {
  int rc = module_connect_internal(handle, db, argc, argv, table, error);
  if (rc == SQLITE_OK) ((Db *)db)->anchored = true;
  return rc;
}

static int anchor_disconnect(sqlite3_vtab *table) {
  Db *db = ((InternalTable *)table)->db;
  db->anchored = false;
  discard_idle(db, db->clock + 1);
  (void)sqlite3_finalize(db->sentry);
  db->sentry = NULL;
  return module_disconnect(table);
}

int db_register(Db *db) {
  static const sqlite3_module anchor = {
      .xConnect = anchor_connect, .xDisconnect = anchor_disconnect, MODULE_COUNTING_METHODS};
  return sqlite3_create_module(db->handle, "_tombstone_anchor", &anchor, db);
}

void db_anchor(Task *task) {
  if (task->db->anchored) return;
  (void)sqlite3_finalize(db_prepare(task, "SELECT 1 FROM main._tombstone_anchor"));
}

/* An interrupt that cuts a compilation short can come out as an error in the SQL. */
static bool is_interrupted(sqlite3 *handle) {
  sqlite3_stmt *none = NULL;
  return sqlite3_prepare_v2(handle, " ", -1, &none, NULL) == SQLITE_INTERRUPT;
}

void db_fail(Task *task, int rc) {
  sqlite3 *handle = task->db->handle;
  int extended = sqlite3_extended_errcode(handle);
  const char *message = copy_text(task, sqlite3_errmsg(handle));
  if (rc == SQLITE_ERROR && is_interrupted(handle)) rc = SQLITE_INTERRUPT;
  task->db->last_error = rc;
  if ((rc & 0xff) == SQLITE_NOMEM) {
    task_out_of_memory(task);
  } else if ((extended & 0xff) == (rc & 0xff)) {
    task_fail(task, extended, "%S", message);
  } else {
    task_fail(task, rc, "%s", sqlite3_errstr(rc));
  }
}

static int prepare(Db *db, const char *sql, sqlite3_stmt **statement) {
  db->depth++;
  int rc = sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
  db->depth--;
  return rc;
}

sqlite3_stmt *db_prepare(Task *task, const char *sql) {
  if (failed(task)) return NULL;
  sqlite3_stmt *statement = NULL;
  int rc = prepare(task->db, sql, &statement);
  /* A progress handler's abort can come out as an error in SQL that is sound. */
  bool doubted = rc == SQLITE_ERROR;
  if (doubted) rc = prepare(task->db, sql, &statement);
  if (doubted && rc == SQLITE_OK) {
    (void)sqlite3_finalize(statement);
    statement = NULL;
    rc = SQLITE_INTERRUPT;
  }
  if (rc != SQLITE_OK) db_fail(task, rc);
  if (!statement) task_fail(task, SQLITE_ERROR, "the statement is empty");
  return statement;
}

void db_report_rollback(Task *task, bool was_in_transaction) {
  if (!was_in_transaction || !sqlite3_get_autocommit(task->db->handle)) return;
  /* When it cannot undo a statement, SQLite does not say why. */
  int rc = task->db->last_error > SQLITE_ERROR ? task->db->last_error : SQLITE_ABORT;
  task_fail(task, rc, "SQLite has rolled the transaction back (%s); run it again",
            sqlite3_errstr(rc));
}

void db_renew_escape(Task *task) {
  /* In a transaction it can only fail. It needs no schema, and has no space: the parser looks for
   * an interrupt only at spaces and at the end of the text. */
  sqlite3_stmt *escape = db_prepare(task, "VACUUM;");
  if (!escape) return;
  (void)sqlite3_finalize(task->db->escape);
  task->db->escape = escape;
}

void db_set_pragma(Db *db, const char *pragma) {
  Task task = {.db = db};
  (void)sqlite3_finalize(db_prepare(&task, pragma));
  task_end(&task);
}

/* Schema statements run once, and many pragmas do their work while they are prepared. */
static bool is_reusable(const char *sql) {
  return has_prefix(sql, "SELECT") || has_prefix(sql, "INSERT") || has_prefix(sql, "UPDATE") ||
         has_prefix(sql, "DELETE");
}

/* The link to an idle statement for `sql`, which is NULL if there is none. */
static Cached **find_idle(Db *db, const char *sql, unsigned hash) {
  Cached **link = &db->idle[hash % CACHE_BUCKETS];
  while (*link && !((*link)->hash == hash && same_text((*link)->sql, sql))) {
    link = &(*link)->next;
  }
  return link;
}

static Cached *take_idle(Db *db, const char *sql, unsigned hash) {
  Cached **link = find_idle(db, sql, hash);
  Cached *cached = *link;
  if (!cached) return NULL;
  *link = cached->next;
  db->idle_count--;
  return cached;
}

Cached *db_acquire(Task *task, const char *sql) {
  if (failed(task)) return NULL;
  size_t length = strlen(sql);
  unsigned hash = hash_bytes(sql, length);
  Cached *cached = take_idle(task->db, sql, hash);
  if (cached) return cached;
  cached = sqlite3_malloc64(sizeof(Cached) + length + 1);
  if (!cached) {
    task_out_of_memory(task);
    return NULL;
  }
  *cached = (Cached){.statement = db_prepare(task, sql), .vetted = -1, .hash = hash};
  cached->reusable = is_reusable(sql);
  memcpy(cached->sql, sql, length + 1);
  if (cached->statement) return cached;
  discard(cached);
  return NULL;
}

sqlite3_stmt *db_statement(const Cached *cached) {
  return cached->statement;
}

void db_release(Db *db, Cached *cached) {
  if (!cached->reusable || !db->anchored) {
    discard(cached);
    return;
  }
  (void)sqlite3_reset(cached->statement);
  (void)sqlite3_clear_bindings(cached->statement);
  cached->used = ++db->clock;
  cached->next = db->idle[cached->hash % CACHE_BUCKETS];
  db->idle[cached->hash % CACHE_BUCKETS] = cached;
  if (++db->idle_count > MOST_IDLE) discard_idle(db, db->clock - MOST_IDLE / 2);
}

void db_vet(Task *task, const char *sql) {
  Cached *cached = db_acquire(task, sql);
  if (!cached) return;
  cached->vetted = task->db->schema_epoch;
  db_release(task->db, cached);
}

bool db_is_vetted(Db *db, const char *sql) {
  const Cached *cached = *find_idle(db, sql, hash_bytes(sql, strlen(sql)));
  return cached && cached->vetted == db->schema_epoch;
}

void db_discard(Db *db, const char *sql) {
  unsigned hash = hash_bytes(sql, strlen(sql));
  for (Cached *cached; (cached = take_idle(db, sql, hash)) != NULL;) {
    discard(cached);
  }
}

Int64 db_schema_epoch(Task *task) {
  Db *db = task->db;
  db_anchor(task);
  sqlite3_stmt *sentry = db->sentry;
  if (!sentry) {
    sentry = db_prepare(task, "SELECT 1 FROM main.sqlite_master WHERE 0");
    db->sentry_prepares = -1;
  }
  if (failed(task)) return db->schema_epoch;
  int rc = db_step(db, sentry);
  if (rc != SQLITE_DONE) db_fail(task, rc);
  (void)sqlite3_reset(sentry);
  Int64 prepares = sqlite3_stmt_status(sentry, SQLITE_STMTSTATUS_REPREPARE, 0);
  if (prepares != db->sentry_prepares) {
    db->schema_epoch++;
    db->collations_tried = 0;
  }
  db->sentry_prepares = prepares;
  if (db->anchored) {
    db->sentry = sentry;
  } else {
    (void)sqlite3_finalize(sentry);
  }
  return db->schema_epoch;
}

bool expiry_may_stop_a_statement(sqlite3 *handle) {
  for (sqlite3_stmt *statement = sqlite3_next_stmt(handle, NULL); statement;
       statement = sqlite3_next_stmt(handle, statement)) {
    if (!sqlite3_stmt_busy(statement)) continue;
    const char *sql = sqlite3_sql(statement);
    if (!sql || !sqlite3_stmt_readonly(statement)) return true;
    for (Token token = token_at(sql); token_kind(token) != TOKEN_END; token = token_next(token)) {
      if (token_in(token, "FROM IN")) return true;
    }
  }
  return false;
}

int db_writers(const Db *db) {
  int writers = 0;
  for (sqlite3_stmt *statement = sqlite3_next_stmt(db->handle, NULL); statement;
       statement = sqlite3_next_stmt(db->handle, statement)) {
    if (sqlite3_stmt_busy(statement) && !sqlite3_stmt_readonly(statement)) writers++;
  }
  return writers;
}
