/* The `tombstone` command. It uses the public header and SQL alone. */
#include "ext/cli/arguments.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/progress.h"
#include "ext/cli/base/signals.h"

#include <locale.h>

int main(int argc, char **argv) {
  /* Only for the widths of characters. Where it fails, each takes one column. */
  (void)setlocale(LC_CTYPE, "");
  signals_catch();
  Run run = {0};
  const Command *command = read_arguments(&run, argc - 1, argv + 1);
  if (command) {
    progress_begin(command->activity);
    command->perform(&run);
    database_close(&run);
  }
  output_end(&run);
  release_memory();
  if (failed(&run)) signals_obey();
  return (int)run.status;
}
