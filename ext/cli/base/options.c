#include "ext/cli/base/options.h"

#include "ext/cli/base/escape.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/query.h"

static const char *json_of(Run *run, const Flag *flag, const char *value) {
  if (flag->kind == FLAG_TEXT || flag->kind == FLAG_CHOICE) return escape_as_json_string(value, -1);
  if (flag->kind == FLAG_COUNT) return query(run, "SELECT CAST(?1 AS INTEGER)", WITH(value));
  if (flag->kind == FLAG_LITERAL) {
    return query(run,
                 "SELECT iif(json_valid(?1) AND ?1 NOT GLOB '[[{]*', json(?1), json_quote(?1))",
                 WITH(value));
  }
  if (!query_number(run, "SELECT json_valid(?1)", WITH(value)))
    fail(run, STATUS_USAGE, "--%s takes JSON, not %Q", flag->name, value);
  return value;
}

const char *options_from_flags(Run *run, int command) {
  const char *options = "{}";
  for (const Flag *flag = flags; flag->name; flag++) {
    const char *value = setting(run, flag->name);
    if (!value || !(flag->commands & command) || flag->use != AS_OPTION) continue;
    const char *json = json_of(run, flag, value);
    options = query(run, "SELECT json_set(?1, '$.' || replace(?2, '-', '_'), json(?3))",
                    WITH(options, flag->name, json));
  }
  return options;
}

const char *options_with_dry_run(Run *run, const char *options, bool dry_run) {
  if (!dry_run) return options;
  return query(run, "SELECT json_set(?1, '$.dry_run', json('true'))", WITH(options));
}
