/* Running one job in a process of its own. */
#include "test/bench/job.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_SECONDS = 300 };

static void flush_output(void) {
  if (fflush(stdout) != 0) _exit(EXIT_FAILURE);
}

void job_report(const Bench *bench, const char *format, ...) {
  if (bench->answers_only) return;
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  printf("\n");
}

void job_fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  printf("\n");
  flush_output();
  _exit(EXIT_FAILURE);
}

pid_t process_start(const Bench *bench, JobWork *work, const void *argument) {
  flush_output();
  pid_t process = fork();
  if (process < 0) job_fail("cannot start a process");
  if (process > 0) return process;
  alarm(MOST_SECONDS);
  work(bench, argument);
  exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

bool process_succeeds(pid_t process) {
  int status = 0;
  if (waitpid(process, &status, 0) != process) job_fail("cannot wait for a process");
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
    printf("not done after %d seconds\n", MOST_SECONDS);
  } else if (WIFSIGNALED(status)) {
    printf("killed by signal %d\n", WTERMSIG(status));
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

void job_run(Bench *bench, const char *name, JobWork *work, const void *argument) {
  if (!strstr(name, bench->only)) return;
  if (!bench->answers_only) {
    if (bench->heading) printf("\n%-52s%s\n", "", bench->heading);
    bench->heading = NULL;
    printf("%-52s", name);
  }
  if (process_succeeds(process_start(bench, work, argument))) {
    bench->tally.passed++;
  } else {
    bench->tally.failed++;
    printf("FAILED: %s\n", name);
  }
}
