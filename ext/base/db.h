/* A connection, and the prepared statements that we keep on it.
 *
 * sqlite3_close fails while any statement exists, but it first disconnects every virtual table. So
 * one empty virtual table, the anchor, owns the statements. No statement refers to the anchor,
 * which would keep it connected. */
#ifndef TOMBSTONE_BASE_DB_H
#define TOMBSTONE_BASE_DB_H

#include "ext/base/task.h"

enum { CACHE_BUCKETS = 256 };

typedef struct Cached Cached;
typedef struct Job Job;

/* What has become of the changes that query_change made in this transaction. */
typedef enum Fate { CHANGES_SETTLED, CHANGES_PENDING, CHANGES_IN_DOUBT, CHANGES_UNDONE } Fate;

struct Db {
  sqlite3 *handle;
  int depth;            /* how many of our own statements are being prepared or run */
  bool anchored;        /* statements may be kept */
  Job *job;             /* what atomic_run has asked for */
  Text *script;         /* if set, query_change appends each statement to it */
  Int64 set_up_changes; /* how many statements query_change has run */
  Fate fate;
  Cached *idle[CACHE_BUCKETS];
  int idle_count;
  Int64 clock;           /* orders the idle statements by their last use */
  sqlite3_stmt *sentry;  /* SQLite prepares it anew whenever the schema changes */
  Int64 sentry_prepares; /* how often it has */
  Int64 schema_epoch;
  Int64 replayed_total;    /* sqlite3_total_changes64 when we last put changes() back */
  sqlite3_stmt *escape;    /* while a savepoint of ours is open: see db_renew_escape */
  bool doomed;             /* the transaction holds half a change that we could not take back */
  bool journal_owed;       /* journal_mode goes back to OFF when the transaction ends */
  bool own_authorizer_ran; /* and not by way of a host's */
  unsigned collations_tried, collations_built_in; /* in this epoch, by collation_bit */
  int last_error; /* SQLite's code, even if the error was passed over */
};

/* Registers the anchor. `db` must outlive the connection. */
int db_register(Db *db);

/* Lets statements be kept from now on. */
void db_anchor(Task *task);

/* A statement for `sql`, which the caller has to itself until db_release. NULL on failure. */
Cached *db_acquire(Task *task, const char *sql);
sqlite3_stmt *db_statement(const Cached *cached);
void db_release(Db *db, Cached *cached);

/* Vetting a kept statement records that it was compiled just after some check. That lapses when it
 * is discarded, or when db_schema_epoch moves on and SQLite may compile it again. */
void db_vet(Task *task, const char *sql);
bool db_is_vetted(Db *db, const char *sql);

/* Has the statement compiled anew at its next use. */
void db_discard(Db *db, const char *sql);

/* A statement that the caller finalizes. NULL on failure. */
sqlite3_stmt *db_prepare(Task *task, const char *sql);

/* sqlite3_step, marked as our own: it may prepare the statement again. */
static inline int db_step(Db *db, sqlite3_stmt *statement) {
  db->depth++;
  int rc = sqlite3_step(statement);
  db->depth--;
  return rc;
}

/* Records the error that SQLite has just returned. */
void db_fail(Task *task, int rc);

/* SQLite answers some errors by rolling the transaction back. That must be reported, even if the
 * error came from a step that the call can do without. */
void db_report_rollback(Task *task, bool was_in_transaction);

/* After an interrupt or a lack of memory, SQLite runs nothing until the caller's statement ends,
 * not even ROLLBACK. But it rolls back by itself if a statement that writes is stopped, so we keep
 * one at hand. Prepares it anew, since a change to the schema may have expired it. */
void db_renew_escape(Task *task);

/* Changes a setting whose pragma acts while it is prepared. That works after an interrupt too, if
 * `pragma` has no space and ends with a semicolon. Without memory, the setting stays. */
void db_set_pragma(Db *db, const char *pragma);

/* A number that changes whenever the main schema may have. Unlike PRAGMA schema_version, it does
 * not come round again after a rollback. */
Int64 db_schema_epoch(Task *task);

/* A change to the TEMP schema or to writable_schema expires every statement, and one that is
 * running then fails as soon as it opens a table. An open blob counts too. */
bool expiry_may_stop_a_statement(sqlite3 *handle);

/* How many statements are in the middle of writing, ours among them. */
int db_writers(const Db *db);

/* The hash of `length` bytes. */
unsigned hash_bytes(const void *bytes, size_t length);

#endif
