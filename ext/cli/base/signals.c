#include "ext/cli/base/signals.h"

#include "ext/cli/base/run.h"

#include <errno.h>
#include <stddef.h>
#include <sys/select.h>
#include <unistd.h>

/* The calls here fail only for a number that is no signal, so their results are not checked. */

static const int caught[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
static volatile sig_atomic_t received, recipient;

/* The terminal sends these to the child as well, and many tools take a second one as "abort". */
static bool is_from_keyboard(int number, const siginfo_t *info) {
  return (number == SIGINT || number == SIGQUIT) && info->si_code != SI_USER && !info->si_pid;
}

static void on_signal(int number, siginfo_t *info, void *context) {
  (void)context;
  int saved = errno;
  if (!recipient) {
    received = number;
  } else if (!is_from_keyboard(number, info)) {
    (void)kill(recipient, number);
  }
  errno = saved;
}

static void do_nothing(int number, siginfo_t *info, void *context) {
  (void)number, (void)info, (void)context;
}

static void handle(int number, void (*handler)(int, siginfo_t *, void *)) {
  struct sigaction action = {0};
  (void)sigaction(number, NULL, &action);
  if (action.sa_handler == SIG_IGN) return;
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO;
  (void)sigaction(number, &action, NULL);
}

void signals_catch(void) {
  for (int i = 0; i < COUNT_OF(caught); i++) {
    handle(caught[i], on_signal);
  }
  /* If it were ignored, a child's exit code would be lost. */
  (void)signal(SIGCHLD, SIG_DFL);
}

int stop_signal(void) {
  return received;
}

void signals_forget(void) {
  received = 0;
}

sigset_t signals_hold(void) {
  sigset_t held;
  sigset_t before;
  (void)sigemptyset(&held);
  for (int i = 0; i < COUNT_OF(caught); i++) {
    (void)sigaddset(&held, caught[i]);
  }
  (void)sigprocmask(SIG_BLOCK, &held, &before);
  return before;
}

void signals_release(const sigset_t *mask) {
  (void)sigprocmask(SIG_SETMASK, mask, NULL);
}

/* A plain read would sleep through a signal that came just before it. */
bool signals_await_input(void) {
  fd_set input;
  FD_ZERO(&input);
  FD_SET(STDIN_FILENO, &input);
  sigset_t mask = signals_hold();
  bool is_ready = !received && pselect(STDIN_FILENO + 1, &input, NULL, NULL, NULL, &mask) > 0;
  signals_release(&mask);
  return is_ready && !received;
}

void signals_forward_to(pid_t child) {
  recipient = child;
}

/* Unlike SIG_IGN, a handler does not pass to the child. */
void signals_survive_broken_pipe(void) {
  handle(SIGPIPE, do_nothing);
}

void signals_obey(void) {
  if (!received) return;
  (void)signal(received, SIG_DFL);
  (void)raise(received);
}
