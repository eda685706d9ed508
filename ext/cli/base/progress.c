#include "ext/cli/base/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { QUIET_MS = 500, REDRAW_MS = 200 };

static const char *current_activity;
static long long began, next_draw;
static int columns_drawn;

long long clock_ms(void) {
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

void progress_begin(const char *activity) {
  progress_clear();
  current_activity = isatty(STDERR_FILENO) ? activity : NULL;
  began = clock_ms();
  next_draw = began + QUIET_MS;
}

void progress_show(const char *detail) {
  if (!current_activity) return;
  long long now = clock_ms();
  if (now < next_draw) return;
  next_draw = now + REDRAW_MS;
  progress_clear();
  columns_drawn = fprintf(stderr, "%s... %lld s%s%s", current_activity, (now - began) / 1000,
                          detail ? ", " : "", detail ? detail : "");
}

/* Spaces work on every terminal. */
void progress_clear(void) {
  if (columns_drawn > 0) (void)fprintf(stderr, "\r%*s\r", columns_drawn, "");
  columns_drawn = 0;
}
