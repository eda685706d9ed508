/* A case in one setting, and what it does there when nothing goes wrong. */
#ifndef TEST_FAULT_INJECT_SCENE_H
#define TEST_FAULT_INJECT_SCENE_H

#include "test/fault/common/blog.h"
#include "test/fault/inject/cases.h"
#include "test/fault/inject/inject.h"

#define SCENE_FILE "scene.db"

typedef struct {
  int rc;
  char message[200];
  sqlite3_uint64 rows; /* a hash of those returned */
  bool wal_unscrubbed; /* says the receipt */
  long chances;
} Outcome;

typedef struct {
  const Case *subject;
  bool wal;
  bool in_transaction; /* which has already written a row of its own */

  Outcome outcome;
  TextList committed; /* the file, without the transaction's own row */
  TextList before, after, rows_after;
  TextList *chunks; /* the file after each commit but the last */
  size_t chunk_count;
} Scene;

/* Makes the blog that all scenes start from. */
void scenes_prepare(int comments_per_post);

/* Runs the case once. One scene exists at a time. */
Scene scene_rehearse(const Case *subject, bool wal, bool in_transaction);
void scene_clear(Scene *scene);

/* Puts the file back as it was before the case. */
void scene_reset(void);

/* A connection to the file, ready for scene_play. */
sqlite3 *scene_open(const Scene *scene);

Outcome scene_play(const Scene *scene, sqlite3 *db, Fault fault);

/* Expects the database to be wholly as before, wholly as after, or as after a chunk. Unless it is
 * as after, the case is then run again, and must get there. Returns whether it was as after. */
bool scene_expect_whole(const Scene *scene, sqlite3 *db);

#endif
