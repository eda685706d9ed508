/* Cuts the power during each operation, in each mode, and looks at the file that is left.
 *
 * An operation runs once, and its writes are recorded. Each cut is made from that recording.
 *
 *   format1=PATH  the fixture of format 1, by its absolute path
 *   cuts=N        how many, at least
 *   seed=N        picks the moments, and what the disk loses
 *   share=N       takes only every Nth pair of an operation and a mode */
#include "test/fault/power/disk.h"
#include "test/fault/power/history.h"

#include <stdio.h>

enum { SECOND_CUT_PERCENT = 25, MOST_CONTROL_CUTS = 500 };

/* With a rollback journal, SQLite itself promises nothing below synchronous=FULL. */
static const Mode modes[] = {
    {"delete", "FULL", .durable = false},
    {"wal", "FULL", .durable = true},
    {"truncate", "FULL", .durable = true},
    {"wal", "NORMAL", .durable = false},
};

static const char *const finding_names[FINDINGS] = {
    [FOUND_BEFORE] = "as before",    [FOUND_CHUNK] = "as after a chunk",
    [FOUND_AFTER] = "as after",      [FOUND_CORRUPT] = "corrupt",
    [FOUND_HALF_DONE] = "half done", [FOUND_COMMIT_LOST] = "without a commit that had returned",
};

static void cut_during_recovery(Random *random) {
  Recording recovery;
  recorder_start(&recovery, NULL);
  sqlite3 *db = open_plain(RECORDED_FILE);
  expect_ok(db, "PRAGMA synchronous = FULL; SELECT count(*) FROM sqlite_master");
  expect_closes(db);
  recorder_stop();
  disk_cut(&recovery, disk_pick_moment(&recovery, random), random);
  recording_clear(&recovery);
}

static void cut_operation(const Operation *operation, const Mode *mode, long cuts, Random *random,
                          long *found) {
  char *name = text_format("%s (%s, %s)", operation->name, mode->journal_mode, mode->synchronous);
  test_begin("%s, without a cut", name);
  History history = history_record(operation, mode);
  for (long i = 0; i < cuts; i++) {
    size_t moment = disk_pick_moment(&history.recording, random);
    test_begin("%s, cut after event %d of %d", name, (int)moment, (int)history.recording.count);
    disk_cut(&history.recording, moment, random);
    if (random_chance(random, SECOND_CUT_PERCENT)) cut_during_recovery(random);
    sqlite3 *db = open_plain(RECORDED_FILE);
    Finding finding = history_examine(&history, db, moment);
    found[finding]++;
    if (expect(finding <= FOUND_AFTER, "the file is %s", finding_names[finding])) {
      history_expect_undoable(&history, db);
    }
    expect_closes(db);
  }
  history_clear(&history);
  sqlite3_free(name);
}

/* Shows that the test can fail: where nothing protects the file, some cut must do this harm. */
static void expect_harm(const char *sql, Mode mode, Finding harm, Random *random) {
  test_begin("%s (%s, %s), as a control", sql, mode.journal_mode, mode.synchronous);
  Operation operation = {.sql = sql, .plain = true};
  History history = history_record(&operation, &mode);
  bool harmed = false;
  for (int i = 0; i < MOST_CONTROL_CUTS && !harmed; i++) {
    size_t moment = disk_pick_moment(&history.recording, random);
    disk_cut(&history.recording, moment, random);
    sqlite3 *db = open_plain(RECORDED_FILE);
    harmed = history_examine(&history, db, moment) == harm;
    expect_closes(db);
  }
  expect(harmed, "no cut leaves the file %s", finding_names[harm]);
  history_clear(&history);
}

static void run_controls(Random *random) {
  static const char one[] = "DELETE FROM comments WHERE id < 3";
  static const char two[] = "DELETE FROM comments WHERE id = 1; DELETE FROM comments WHERE id = 2";
  expect_harm(one, (Mode){"delete", "OFF", .durable = false}, FOUND_CORRUPT, random);
  expect_harm(one, (Mode){"wal", "OFF", .durable = false}, FOUND_CORRUPT, random);
  expect_harm(one, (Mode){"delete", "FULL", .durable = true}, FOUND_COMMIT_LOST, random);
  expect_harm(two, (Mode){"wal", "FULL", .durable = true}, FOUND_HALF_DONE, random);
}

int main(int argc, char **argv) {
  /* Most of the time goes into allocating, which these two make quicker. */
  insist(sqlite3_config(SQLITE_CONFIG_SINGLETHREAD) == SQLITE_OK &&
             sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) == SQLITE_OK,
         "configuring SQLite");
  recorder_install();
  workspace_enter(argc, argv);
  const char *format_1 = argument_text("format1", NULL);
  size_t share = (size_t)argument_number("share", 1);
  insist(format_1 && share > 0, "format1=PATH is needed, and share=N must be at least 1");
  Random random = {(uint64_t)argument_number("seed", 1)};
  test_begin("the files to start from");
  histories_prepare(format_1);

  size_t pairs = operation_count * COUNT_OF(modes);
  long taken = (long)((pairs + share - 1) / share);
  long cuts = (argument_number("cuts", 1000) + taken - 1) / taken;
  long found[FINDINGS] = {0};
  for (size_t i = 0; i < pairs; i += share) {
    cut_operation(&operations[i / COUNT_OF(modes)], &modes[i % COUNT_OF(modes)], cuts, &random,
                  found);
  }
  test_begin("the cuts as a whole");
  expect(found[FOUND_BEFORE] && found[FOUND_AFTER], "they do not fall on both sides of a commit");
  run_controls(&random);
  printf("%ld cuts: %ld as before, %ld as after a chunk, %ld as after\n", cuts * taken,
         found[FOUND_BEFORE], found[FOUND_CHUNK], found[FOUND_AFTER]);
  return tests_report();
}
