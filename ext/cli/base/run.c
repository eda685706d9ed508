#include "ext/cli/base/run.h"

#include "ext/cli/base/memory.h"

#include <string.h>

void fail(Run *run, Status status, const char *format, ...) {
  if (failed(run)) return;
  va_list arguments;
  va_start(arguments, format);
  run->status = status;
  run->message = keep(sqlite3_vmprintf(format, arguments));
  va_end(arguments);
}

const char *recover(Run *run) {
  const char *message = run->message;
  run->status = STATUS_OK;
  run->message = NULL;
  return message;
}

const char *setting(const Run *run, const char *name) {
  for (int i = run->setting_count - 1; i >= 0; i--) {
    if (strcmp(run->settings[i].name, name) == 0) return run->settings[i].value;
  }
  return NULL;
}
