#include "ext/cli/commands/listing.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"

#include <string.h>

const char *listing_limit(const Run *run) {
  const char *limit = setting(run, "limit");
  if (!limit) return "20";
  return limit[strspn(limit, "0")] ? limit : "-1";
}

void listing_end(Run *run, int shown, const char *table) {
  if (!shown || strcmp(format("%d", shown), listing_limit(run)) != 0) return;
  long long total = query_number(run, format("SELECT count(*) FROM %s", table), NO_PARAMETERS);
  if (total > shown) say(run, "The newest %d of %lld; --limit 0 shows all.", shown, total);
}
