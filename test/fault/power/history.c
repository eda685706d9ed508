#include "test/fault/power/history.h"

#include <string.h>

#define BLOG_FILE "blog.db"
#define FORMAT_QUERY "SELECT value FROM _tombstone_meta WHERE name = 'format'"

enum { COMMENTS_PER_POST = 20, MOST_ACTIONS = 20 };

static const char *format_1_file;
static TextList blog_rows, format_1_rows; /* with nothing deleted */
static History *recording_now;

static sqlite3_int64 number(sqlite3 *db, const char *sql) {
  sqlite3_int64 value = 0;
  int rc = database_integer(db, &value, "%s", sql);
  expect(rc == SQLITE_OK, "%s: [%d] %s", sql, rc, sqlite3_errmsg(db));
  return value;
}

static void undo_everything(sqlite3 *db) {
  int rc = SQLITE_OK;
  for (int i = 0; i < MOST_ACTIONS && rc == SQLITE_OK; i++) {
    rc = database_run(db, "SELECT tombstone_undo_action()");
  }
  const char *message = sqlite3_errmsg(db);
  expect(strstr(message, "nothing to undo") != NULL, "undoing ends with [%d] %s", rc, message);
}

static void remember_state(void) {
  History *history = recording_now;
  sqlite3 *db = open_plain(RECORDED_FILE);
  history->states = grow_array(history->states, history->state_count, sizeof(State));
  history->states[history->state_count++] = (State){snapshot_all(db), history->recording.count};
  expect_closes(db);
}

static void make_start_file(const Operation *operation, const Mode *mode) {
  copy_database(operation->format_1 ? format_1_file : BLOG_FILE, RECORDED_FILE);
  sqlite3 *db = open_loaded(RECORDED_FILE);
  if (text_equal(mode->journal_mode, "wal")) must_run(db, "PRAGMA journal_mode = WAL");
  if (operation->prepare) must_run(db, operation->prepare);
  expect((number(db, FORMAT_QUERY) == 1) == operation->format_1, "it starts in the wrong format");
  expect_closes(db);
}

static void run(const Operation *operation, const Mode *mode) {
  sqlite3 *db = operation->plain ? open_plain(RECORDED_FILE) : open_loaded(RECORDED_FILE);
  char *journal = text_format("PRAGMA journal_mode = %s", mode->journal_mode);
  expect_answer(db, journal, mode->journal_mode);
  /* With these sizes, SQLite writes pages before the commit, and checkpoints between chunks. */
  char *settings = text_format(
      "PRAGMA synchronous = %s; PRAGMA foreign_keys = ON;"
      "PRAGMA cache_size = 20; PRAGMA wal_autocheckpoint = 20",
      mode->synchronous);
  must_run(db, settings);
  must_run(db, operation->sql);
  remember_state();
  expect_closes(db);
  sqlite3_free(settings);
  sqlite3_free(journal);
}

static TextList rows_after_undoing(void) {
  sqlite3 *db = open_loaded(RECORDED_FILE);
  undo_everything(db);
  /* One of the fixture's notes was adopted as deleted, so no action holds it. */
  expect_answer(db, "SELECT name FROM tombstone_tables WHERE deleted_rows AND name <> 'notes'", "");
  TextList rows = snapshot_rows(db);
  expect_closes(db);
  return rows;
}

void histories_prepare(const char *format_1) {
  format_1_file = format_1;
  blog_create_file(BLOG_FILE, "PRAGMA page_size = 2048", COMMENTS_PER_POST);
  copy_database(BLOG_FILE, RECORDED_FILE);
  blog_rows = rows_after_undoing();
  copy_database(format_1, RECORDED_FILE);
  format_1_rows = rows_after_undoing();
}

/* The cuts are judged by this run, so it has to be right itself. */
static void expect_plausible(const History *history) {
  const Operation *operation = history->operation;
  const State *last = &history->states[history->state_count - 1];
  expect(!text_list_equal(&history->states[0].contents, &last->contents), "it changes nothing");
  expect(operation->purges ? history->state_count > 3 : history->state_count == 2,
         "it has %d states", (int)history->state_count);
  const TextList *original = operation->format_1 ? &format_1_rows : &blog_rows;
  if (operation->purges) {
    expect(history->undone.count < original->count, "it destroys no row");
  } else {
    expect_same(original, &history->undone, "undoing does not give the first rows");
  }
}

History history_record(const Operation *operation, const Mode *mode) {
  History history = {.operation = operation, .mode = mode};
  make_start_file(operation, mode);
  recording_now = &history;
  remember_state();
  /* A purge sleeps after each chunk. */
  recorder_start(&history.recording, remember_state);
  run(operation, mode);
  recorder_stop();
  recording_now = NULL;

  sqlite3 *db = open_plain(RECORDED_FILE);
  expect(number(db, FORMAT_QUERY) > 1, "it leaves the file in format 1");
  expect_closes(db);
  history.undone = rows_after_undoing();
  expect_plausible(&history);
  return history;
}

void history_clear(History *history) {
  recording_clear(&history->recording);
  for (size_t i = 0; i < history->state_count; i++) {
    text_list_clear(&history->states[i].contents);
  }
  sqlite3_free(history->states);
  text_list_clear(&history->undone);
}

static bool is_intact(sqlite3 *db) {
  TextList lines = {0};
  bool intact = database_texts(db, &lines, "PRAGMA integrity_check") == SQLITE_OK &&
                lines.count == 1 && text_equal(lines.items[0], "ok");
  text_list_clear(&lines);
  return intact;
}

static Finding place_in(const History *history, const TextList *contents, size_t moment) {
  size_t last = history->state_count - 1;
  for (size_t i = history->state_count; i-- > 0;) {
    if (!text_list_equal(contents, &history->states[i].contents)) continue;
    if (i == last) return FOUND_AFTER;
    if (history->mode->durable && history->states[i + 1].moment <= moment) return FOUND_COMMIT_LOST;
    return i == 0 ? FOUND_BEFORE : FOUND_CHUNK;
  }
  return FOUND_HALF_DONE;
}

Finding history_examine(const History *history, sqlite3 *db, size_t moment) {
  if (!is_intact(db)) return FOUND_CORRUPT;
  TextList contents = snapshot_all(db);
  Finding finding = place_in(history, &contents, moment);
  text_list_clear(&contents);
  return finding;
}

void history_expect_undoable(const History *history, sqlite3 *db) {
  if (!expect(load_extension(db, NULL) == SQLITE_OK, "the extension does not load")) return;
  if (history->operation->purges) expect_ok(db, history->operation->sql);
  undo_everything(db);
  expect_rows(db, &history->undone, "undoing does not bring the rows back");
  expect_sound(db);
}
