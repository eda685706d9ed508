/* Runs a command on a pseudo-terminal, and prints what appears there. It exits as the command does.
 * Usage: terminal [AWAITED SCRIPT]... -- COMMAND...
 * Once the text AWAITED has appeared, the shell runs SCRIPT, and what that prints is typed. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SECONDS_ALLOWED = 120, TROUBLE = 126 };

static void become(const char *device, char **command) {
  int terminal = setsid() < 0 ? -1 : open(device, O_RDWR);
  if (terminal < 0 || ioctl(terminal, TIOCSCTTY, 0) != 0) _exit(TROUBLE);
  for (int stream = 0; stream < 3; stream++) {
    if (dup2(terminal, stream) < 0) _exit(TROUBLE);
  }
  /* A test in the background inherits it as ignored. */
  (void)signal(SIGINT, SIG_DFL);
  execvp(command[0], command);
  _exit(TROUBLE);
}

static void type(int keyboard, const char *script) {
  pid_t typist = fork();
  if (typist == 0) {
    if (dup2(keyboard, STDOUT_FILENO) >= 0) execlp("sh", "sh", "-c", script, (char *)NULL);
    _exit(TROUBLE);
  }
  if (typist < 0 || waitpid(typist, NULL, 0) < 0) exit(TROUBLE);
}

static void converse(int terminal, char **steps) {
  static char screen[1 << 16];
  size_t length = 0;
  const char *unread = screen;
  for (ssize_t size; (size = read(terminal, screen + length, sizeof screen - 1 - length)) > 0;) {
    length += (size_t)size;
    if (strcmp(steps[0], "--") == 0 || !strstr(unread, steps[0])) continue;
    unread = screen + length;
    type(terminal, steps[1]);
    steps += 2;
  }
  for (size_t i = 0; i < length; i++) {
    if (screen[i] != '\r' || screen[i + 1] != '\n') putchar(screen[i]);
  }
}

int main(int argc, char **argv) {
  int dashes = 1;
  while (dashes < argc && strcmp(argv[dashes], "--") != 0) {
    dashes += 2;
  }
  int terminal = dashes + 1 < argc ? posix_openpt(O_RDWR | O_NOCTTY) : -1;
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) return TROUBLE;
  const char *device = ptsname(terminal);
  pid_t child = device && fcntl(terminal, F_SETFD, FD_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) return TROUBLE;
  if (child == 0) become(device, argv + dashes + 1);
  alarm(SECONDS_ALLOWED);
  converse(terminal, argv + 1);
  int status = 0;
  if (waitpid(child, &status, 0) < 0) return TROUBLE;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
