/* Kills a child process with SIGKILL at a random write, and looks at the file that it leaves.
 * kills=N is how often, and seed=N picks the writes. */
#include "test/fault/inject/scene.h"
#include "test/support/random.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COMMENTS_PER_POST = 40 };

static long count_writes(const Scene *scene) {
  scene_reset();
  sqlite3 *db = scene_open(scene);
  long writes = scene_play(scene, db, (Fault){.kind = FAULT_KILL}).chances;
  insist(sqlite3_close(db) == SQLITE_OK && writes > 0, "counting the writes");
  return writes;
}

static void crash_at(const Scene *scene, long point) {
  scene_reset();
  insist(fflush(stdout) == 0, "flushing");
  pid_t child = fork();
  insist(child >= 0, "fork");
  if (child == 0) {
    scene_play(scene, scene_open(scene), (Fault){.kind = FAULT_KILL, .point = point});
    _exit(0);
  }
  int status = 0;
  insist(waitpid(child, &status, 0) == child, "waitpid");
  expect(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL, "the child ended with %d", status);
  sqlite3 *db = scene_open(scene);
  scene_expect_whole(scene, db);
  expect(database_run(db, "DELETE FROM tags") != SQLITE_OK, "a plain DELETE is not refused");
  expect_closes(db);
}

static void crash_scene(const Case *subject, bool wal, long kills, Random *random) {
  Scene scene = scene_rehearse(subject, wal, false);
  long writes = count_writes(&scene);
  for (long i = 0; i < kills; i++) {
    /* Most writes go to the statement journal, so every other kill aims at the commit. */
    long span = i % 2 ? writes / 8 + 1 : writes;
    long point = writes - (long)random_below(random, (size_t)span);
    test_begin("%s, killed at write %ld of %ld (%s)", subject->name, point, writes,
               wal ? "WAL" : "journal");
    crash_at(&scene, point);
  }
  scene_clear(&scene);
}

int main(int argc, char **argv) {
  inject_install();
  workspace_enter(argc, argv);
  Random random = {(uint64_t)argument_number("seed", 1)};
  scenes_prepare(COMMENTS_PER_POST);
  long scenes = 0;
  for (size_t i = 0; i < case_count; i++) {
    scenes += cases[i].crashes ? 2 : 0;
  }
  insist(scenes > 0, "no case is for crashing");
  long kills = (argument_number("kills", 200) + scenes - 1) / scenes;
  for (size_t i = 0; i < case_count; i++) {
    if (!cases[i].crashes) continue;
    crash_scene(&cases[i], false, kills, &random);
    crash_scene(&cases[i], true, kills, &random);
  }
  return tests_report();
}
