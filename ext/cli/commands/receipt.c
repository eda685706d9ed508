#include "ext/cli/commands/receipt.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"

static const struct {
  const char *name, *line;
} remainders[] = {
    {"skipped", "Left deleted, as a key or unique value is taken: %s."},
    {"waiting", "Left deleted, as another delete took them too: %s."},
    {"kept", "Kept, as live or unexpired rows depend on them: %s."},
};

long long receipt_number(Run *run, const char *receipt, const char *name) {
  return query_number(run, "SELECT ?1 ->> ?2", WITH(receipt, name));
}

void say_receipt(Run *run, const char *verb, const char *receipt) {
  long long rows = receipt_number(run, receipt, "rows");
  long long action = receipt_number(run, receipt, "action");
  say(run, "%s %s%s%s", verb, counted(rows, "row"), action ? format(" of action %lld", action) : "",
      rows ? ":" : ".");
  say_each(
      run,
      "SELECT printf('  %*d  %s', length(?1 ->> 'rows'), value, key) FROM json_each(?1, '$.tables') ORDER BY key",
      WITH(receipt));
  for (int i = 0; i < COUNT_OF(remainders); i++) {
    long long count = receipt_number(run, receipt, remainders[i].name);
    if (count) say(run, remainders[i].line, counted(count, "row"));
  }
  say_each(
      run,
      "SELECT printf('%s %s returns as %s, as its key is taken.', value ->> 'table', value ->> 'from', value ->> 'to')"
      " FROM json_each(?1, '$.renumbered')",
      WITH(receipt));
  say_each(
      run,
      "SELECT printf('Not as before the delete: %s%s, in %d row(s).', value ->> 'table', '.' || (value ->> 'column'), value ->> 'rows')"
      " FROM json_each(?1, '$.changed')",
      WITH(receipt));
}
