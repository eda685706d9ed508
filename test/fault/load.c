/* Four processes, and then four threads, on one file, in both journal modes.
 * rounds=N is how many moves each makes, seed=N picks them, and only=threads leaves out the rest.
 */
#include "test/fault/load/waiting.h"
#include "test/fault/load/worker.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WORKERS = 4, COMMENTS_PER_POST = 10 };

static void run_processes(Worker *workers) {
  pid_t children[WORKERS];
  insist(fflush(stdout) == 0, "flushing");
  for (int i = 0; i < WORKERS; i++) {
    children[i] = fork();
    insist(children[i] >= 0, "fork");
    if (children[i] > 0) continue;
    worker_run(&workers[i]);
    _exit(fflush(stdout) != 0 || workers[i].failed);
  }
  for (int i = 0; i < WORKERS; i++) {
    int status = 0;
    insist(waitpid(children[i], &status, 0) == children[i], "waitpid");
    expect(status == 0, "process %d ended with status %d", i, status);
  }
}

static void run_threads(Worker *workers) {
  pthread_t threads[WORKERS];
  for (int i = 0; i < WORKERS; i++) {
    insist(pthread_create(&threads[i], NULL, worker_run, &workers[i]) == 0, "pthread_create");
  }
  for (int i = 0; i < WORKERS; i++) {
    insist(pthread_join(threads[i], NULL) == 0, "pthread_join");
    expect(!workers[i].failed, "thread %d failed", i);
  }
}

static void expect_all_undone(const TextList *first_rows) {
  sqlite3 *db = open_loaded(SHARED_FILE);
  expect_answer(db, "SELECT count(DISTINCT op) FROM tombstone_log", "2");
  TextList standing = {0};
  int rc = database_texts(db, &standing,
                          "SELECT id FROM _tombstone_log WHERE held > 0 ORDER BY id DESC");
  expect(rc == SQLITE_OK, "%s", sqlite3_errmsg(db));
  for (size_t i = 0; i < standing.count; i++) {
    expect_ok(db, "SELECT tombstone_undo()");
  }
  text_list_clear(&standing);
  expect_rows(db, first_rows, "undoing everything does not give the first state");
  expect_sound(db);
  expect_closes(db);
}

static void test_sharing(const char *pragmas, const char *name, void (*run)(Worker *)) {
  test_begin("%s (%s)", name, pragmas);
  blog_create_file(SHARED_FILE, pragmas, COMMENTS_PER_POST);
  sqlite3 *db = open_plain(SHARED_FILE);
  must_run(db, "DELETE FROM ratings"); /* they could not come back */
  TextList first_rows = snapshot_rows(db);
  expect_closes(db);
  Random seeds = {(uint64_t)argument_number("seed", 1)};
  Worker workers[WORKERS];
  for (int i = 0; i < WORKERS; i++) {
    workers[i] = (Worker){{random_next(&seeds)}, argument_number("rounds", 500), false};
  }
  run(workers);
  expect_all_undone(&first_rows);
  text_list_clear(&first_rows);
}

int main(int argc, char **argv) {
  static const char *const modes[] = {"PRAGMA journal_mode = DELETE", "PRAGMA journal_mode = WAL"};
  workspace_enter(argc, argv);
  for (size_t i = 0; i < COUNT_OF(modes); i++) {
    test_sharing(modes[i], "threads", run_threads);
    if (text_equal(argument_text("only", ""), "threads")) continue;
    test_sharing(modes[i], "processes", run_processes);
    test_waiting(modes[i]);
  }
  return tests_report();
}
