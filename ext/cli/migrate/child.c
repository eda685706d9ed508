#include "ext/cli/migrate/child.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/signals.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static bool is_program(const char *path) {
  struct stat file;
  return stat(path, &file) == 0 && S_ISREG(file.st_mode) && access(path, X_OK) == 0;
}

static const char *search_path(const char *name) {
  const char *folders = getenv("PATH");
  for (const char *folder = folders ? folders : "/usr/bin:/bin";; folder++) {
    int length = (int)strcspn(folder, ":");
    const char *path = length ? format("%.*s/%s", length, folder, name) : format("./%s", name);
    if (is_program(path)) return path;
    folder += length;
    if (!*folder) return NULL;
  }
}

const char *child_find(Run *run) {
  const char *name = run->program[0];
  const char *file = !strchr(name, '/') ? search_path(name) : is_program(name) ? name : NULL;
  if (file) return file;
  const char *why = strchr(name, '/') && access(name, F_OK) == 0 ? "it is not executable"
                    : strchr(name, ' ')
                        ? "no such command; there is no shell, so give each word by itself"
                        : "no such command";
  fail(run, STATUS_USAGE, "cannot run %Q: %s", name, why);
  return NULL;
}

/* Returns 0, or an errno. */
static int spawn(const Run *run, const char *file, const sigset_t *mask, pid_t *child) {
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_t actions;
  int error = posix_spawnattr_init(&attributes);
  if (error) return error;
  error = posix_spawn_file_actions_init(&actions);
  if (!error) {
    error = posix_spawnattr_setsigmask(&attributes, mask);
    if (!error) error = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    if (!error && run->json)
      error = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    if (!error) error = posix_spawn(child, file, &actions, &attributes, run->program, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
  }
  (void)posix_spawnattr_destroy(&attributes);
  return error;
}

/* The child is reaped only after the forwarding has ended, so that its id cannot be another's. */
static Outcome await(const char *name, pid_t child) {
  siginfo_t end = {0};
  int rc;
  do {
    rc = waitid(P_PID, (id_t)child, &end, WEXITED | WNOWAIT);
  } while (rc != 0 && errno == EINTR);
  signals_forward_to(0);
  if (rc != 0 || waitpid(child, NULL, 0) != child)
    return (Outcome){true, EXIT_FAILURE, format("cannot wait for %s: %s", name, strerror(errno))};
  int code = end.si_status;
  if (end.si_code != CLD_EXITED)
    return (Outcome){true, 128 + code, format("%s was ended by signal %d", name, code)};
  return (Outcome){true, code, code ? format("%s failed with exit code %d", name, code) : NULL};
}

Outcome child_run(const Run *run, const char *file) {
  const char *name = run->program[0];
  pid_t child = 0;
  (void)fflush(NULL);
  sigset_t mask = signals_hold();
  int error = stop_signal() ? EINTR : spawn(run, file, &mask, &child);
  if (!error) signals_forward_to(child);
  signals_release(&mask);
  if (!error) return await(name, child);
  /* The file is there, so what is missing is the program on its first line. */
  const char *why = error == ENOENT ? "its interpreter does not exist" : strerror(error);
  return (Outcome){.failure = format("cannot run %Q: %s", name, why)};
}
