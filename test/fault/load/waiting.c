#include "test/fault/load/waiting.h"

#include "test/fault/common/blog.h"
#include "test/fault/inject/cases.h"

#include <string.h>

static int let_rival_commit(void *rival, int tries) {
  return tries == 0 && expect_ok(rival, "COMMIT");
}

static void meet_rival(const Case *subject) {
  copy_database("blog.db", "waiting.db");
  sqlite3 *rival = open_loaded("waiting.db");
  must_run(rival, "PRAGMA synchronous = OFF");
  if (subject->prepare) must_run(rival, subject->prepare);
  sqlite3 *db = subject->plain ? open_plain("waiting.db") : open_loaded("waiting.db");
  must_run(db, "PRAGMA synchronous = OFF");
  must_run(rival, "BEGIN IMMEDIATE; INSERT INTO logins VALUES (2, 1)");
  insist(sqlite3_busy_handler(db, let_rival_commit, rival) == SQLITE_OK, "the busy handler");
  if (strstr(subject->sql, "_many(")) {
    /* Its query holds a read lock, with which SQLite never waits: the two would deadlock. */
    expect_error(db, subject->sql, SQLITE_BUSY, "tombstone: ");
    expect_ok(db, "BEGIN IMMEDIATE");
  }
  expect_ok(db, subject->sql);
  expect(sqlite3_get_autocommit(rival), "it did not wait for the write lock");
  expect_closes(db);
  expect_closes(rival);
}

void test_waiting(const char *pragmas) {
  blog_create_file("blog.db", pragmas, 3);
  for (const Case *subject = cases; subject < cases + case_count; subject++) {
    if (subject->effect != CHANGES || subject->without_blog) continue;
    test_begin("%s waits (%s)", subject->name, pragmas);
    meet_rival(subject);
  }
}
