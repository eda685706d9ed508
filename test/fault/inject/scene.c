#include "test/fault/inject/scene.h"

#include <string.h>

#define BLOG_FILE "blog.db"
#define START_FILE "start.db"

static Scene *rehearsing;

void scenes_prepare(int comments_per_post) {
  blog_create_file(BLOG_FILE, "PRAGMA page_size = 2048", comments_per_post);
}

void scene_reset(void) {
  copy_database(START_FILE, SCENE_FILE);
}

sqlite3 *scene_open(const Scene *scene) {
  sqlite3 *db = scene->subject->plain ? open_plain(SCENE_FILE) : open_loaded(SCENE_FILE);
  /* The small cache makes SQLite read and write in the middle of the work. */
  must_run(db, "PRAGMA foreign_keys = ON; PRAGMA secure_delete = OFF; PRAGMA cache_size = 20");
  if (scene->in_transaction) must_run(db, "BEGIN; INSERT INTO journal VALUES ('earlier')");
  return db;
}

/* sqlite3_column_blob can need memory, which is the caller's trouble and not the statement's. */
static bool hash_row(sqlite3_stmt *statement, Outcome *outcome) {
  sqlite3_uint64 *hash = &outcome->rows;
  for (int i = 0; i < sqlite3_column_count(statement); i++) {
    int type = sqlite3_column_type(statement, i);
    *hash = *hash * 31 + (unsigned)type;
    if (type == SQLITE_NULL) continue;
    const unsigned char *bytes = sqlite3_column_text(statement, i);
    if (!bytes) return false;
    if (strstr((const char *)bytes, "\"the WAL: ")) outcome->wal_unscrubbed = true;
    for (int j = 0; j < sqlite3_column_bytes(statement, i); j++) {
      *hash = *hash * 31 + bytes[j];
    }
  }
  return true;
}

static int run(sqlite3 *db, const char *sql, Outcome *outcome) {
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (rc != SQLITE_OK) return rc;
  bool read = true;
  while (read && (rc = sqlite3_step(statement)) == SQLITE_ROW) {
    read = hash_row(statement, outcome);
  }
  int final = sqlite3_finalize(statement);
  return !read ? SQLITE_NOMEM : rc == SQLITE_DONE ? final : rc;
}

Outcome scene_play(const Scene *scene, sqlite3 *db, Fault fault) {
  Outcome outcome = {0};
  const char *sql = scene->subject->sql;
  inject_arm(db, fault);
  outcome.rc = sql ? run(db, sql, &outcome) : load_extension(db, NULL);
  outcome.chances = inject_disarm();
  sqlite3_snprintf(sizeof outcome.message, outcome.message, "%s", sqlite3_errmsg(db));
  return outcome;
}

static TextList snapshot_file(void) {
  sqlite3 *db = open_plain(SCENE_FILE);
  TextList lines = snapshot_all(db);
  expect_closes(db);
  return lines;
}

/* A purge sleeps between its chunks. */
static void remember_chunk(void) {
  Scene *scene = rehearsing;
  scene->chunks = grow_array(scene->chunks, scene->chunk_count, sizeof *scene->chunks);
  scene->chunks[scene->chunk_count++] = snapshot_file();
}

static void make_start_file(const Case *subject, bool wal) {
  remove_database(START_FILE);
  if (!subject->without_blog) copy_database(BLOG_FILE, START_FILE);
  sqlite3 *db = open_loaded(START_FILE);
  if (wal) must_run(db, "PRAGMA journal_mode = WAL");
  if (subject->prepare) must_run(db, subject->prepare);
  expect_closes(db);
}

Scene scene_rehearse(const Case *subject, bool wal, bool in_transaction) {
  test_begin("%s, without a fault", subject->name);
  Scene scene = {.subject = subject, .wal = wal, .in_transaction = in_transaction};
  make_start_file(subject, wal);
  scene_reset();
  scene.committed = snapshot_file();
  sqlite3 *db = scene_open(&scene);
  scene.before = snapshot_all(db);
  rehearsing = &scene;
  scene.outcome = scene_play(&scene, db, (Fault){.on_sleep = remember_chunk});
  rehearsing = NULL;
  scene.after = snapshot_all(db);
  scene.rows_after = snapshot_rows(db);
  expect((scene.outcome.rc != SQLITE_OK) == (subject->effect == IS_REFUSED), "it gives [%d] %s",
         scene.outcome.rc, scene.outcome.message);
  expect(text_list_equal(&scene.before, &scene.after) == (subject->effect != CHANGES),
         subject->effect == CHANGES ? "it changes nothing" : "it changes the database");
  expect((scene.chunk_count > 0) == (subject->chunked && !in_transaction), "it has %d chunks",
         (int)scene.chunk_count);
  expect_closes(db);
  return scene;
}

void scene_clear(Scene *scene) {
  text_list_clear(&scene->committed);
  text_list_clear(&scene->before);
  text_list_clear(&scene->after);
  text_list_clear(&scene->rows_after);
  for (size_t i = 0; i < scene->chunk_count; i++) {
    text_list_clear(&scene->chunks[i]);
  }
  sqlite3_free(scene->chunks);
}

bool scene_expect_whole(const Scene *scene, sqlite3 *db) {
  TextList found = snapshot_all(db);
  bool as_before = text_list_equal(&found, &scene->before);
  bool as_after = text_list_equal(&found, &scene->after);
  bool as_chunk = false;
  for (size_t i = 0; i < scene->chunk_count; i++) {
    as_chunk |= text_list_equal(&found, &scene->chunks[i]);
  }
  text_list_clear(&found);
  if (!expect(as_before || as_after || as_chunk, "the work is half done")) return false;
  expect_sound(db);
  if (as_after && !as_before) return true;

  Outcome again = scene_play(scene, db, (Fault){0});
  expect(again.rc == scene->outcome.rc, "a second try gives [%d] %s", again.rc, again.message);
  if (as_before && !test_failed()) {
    expect(again.rows == scene->outcome.rows, "a second try gives other rows");
    expect_all(db, &scene->after, "a second try ends elsewhere");
  } else if (!test_failed()) {
    expect_rows(db, &scene->rows_after, "a second try does not finish the work");
  }
  return as_after;
}
