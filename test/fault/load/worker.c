#include "test/fault/load/worker.h"

#include <stdio.h>
#include <string.h>

/* Long enough that only a call that does not wait can fail. */
enum { BUSY_TIMEOUT = 600 * 1000 };

typedef struct {
  const char *sql;     /* any %d is a number from 1 to BLOG_POSTS */
  const char *refusal; /* part of a message that another worker's doings can explain, or NULL */
} Move;

static const Move moves[] = {
    {"SELECT tombstone_delete('posts', %d)", "no live row"},
    {"SELECT tombstone_delete_many('posts', column1) FROM (VALUES (%d), (2))", NULL},
    {"BEGIN IMMEDIATE; SELECT tombstone_delete_many('tags', _key) FROM tags_live"
     " WHERE post_id = %d; COMMIT",
     NULL},
    {"DELETE FROM users_live WHERE id = %d", NULL},
    {"DELETE FROM comments WHERE id = %d + 8", NULL},
    {"UPDATE posts SET deleted_at = '2999-01-01T00:00:00.000Z' WHERE id = %d AND deleted_at IS NULL",
     NULL},
    {"SELECT tombstone_undo()", "to undo"},
    {"SELECT tombstone_undo()", "to undo"},
    {"SELECT tombstone_undo()", "to undo"},
    {"SELECT tombstone_undo()", "to undo"},
    {"SELECT tombstone_purge('users')", NULL},
    {"SELECT tombstone_enable('users', '{\"retention\": \"%d years\"}')", NULL},
};

/* One statement, and so one state of the file. It counts what must not be. */
static const char breaches[] =
    "SELECT (SELECT count(*) FROM posts_live WHERE user_id NOT IN (SELECT id FROM users_live))"
    " + (SELECT count(*) FROM tags_live WHERE post_id NOT IN (SELECT id FROM posts_live))"
    " + (SELECT count(*) FROM comments_live WHERE post_id NOT IN (SELECT id FROM posts_live)"
    "     OR reply_to IN (SELECT id FROM comments_trash))"
    " + (SELECT count(*) <> max(id) OR count(*) <> count(DISTINCT id) FROM comments_all)"
    " + (SELECT count(*) FROM _tombstone_work)";

static void fail(Worker *worker, const char *what, const char *why) {
  printf("FAILED in a worker: %.100s: %s\n", what, why);
  worker->failed = true;
}

static void make_move(Worker *worker, sqlite3 *db) {
  const Move *move = &RANDOM_ITEM(&worker->random, moves);
  int rc = database_run(db, move->sql, 1 + (int)random_below(&worker->random, BLOG_POSTS));
  bool excused = rc == SQLITE_ERROR && move->refusal && strstr(sqlite3_errmsg(db), move->refusal);
  if (rc != SQLITE_OK && !excused) fail(worker, move->sql, sqlite3_errmsg(db));
}

static void check_invariants(Worker *worker, sqlite3 *db) {
  sqlite3_int64 count = 0;
  if (database_integer(db, &count, breaches) != SQLITE_OK) {
    fail(worker, "reading", sqlite3_errmsg(db));
  }
  if (count)
    fail(worker, "reading", "a live row has a deleted parent, or a row is lost or doubled");
}

void *worker_run(void *pointer) {
  Worker *worker = pointer;
  sqlite3 *db = open_plain(SHARED_FILE);
  if (sqlite3_busy_timeout(db, BUSY_TIMEOUT) != SQLITE_OK ||
      load_extension(db, NULL) != SQLITE_OK ||
      database_run(db, "PRAGMA synchronous = OFF; PRAGMA foreign_keys = %d",
                   random_chance(&worker->random, 50)) != SQLITE_OK) {
    fail(worker, "opening", sqlite3_errmsg(db));
  }
  for (long round = 0; round < worker->rounds && !worker->failed; round++) {
    make_move(worker, db);
    check_invariants(worker, db);
  }
  if (sqlite3_close(db) != SQLITE_OK) fail(worker, "closing", sqlite3_errmsg(db));
  return NULL;
}
