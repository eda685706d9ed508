/* tombstone enable. */
#include "ext/cli/base/columns.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/flags.h"
#include "ext/cli/base/options.h"
#include "ext/cli/base/output.h"
#include "ext/cli/commands/commands.h"

#include <string.h>

static const char *add_table(Run *run, const char *list, const char *name) {
  const char *table = require_table(run, name);
  return query(run, "SELECT json_insert(?1, '$[#]', ?2)", WITH(list, table));
}

/* As a JSON array: the tables that are named, or else all, but for those of --except. */
static const char *chosen_tables(Run *run) {
  const char *named = "[]";
  const char *excepted = "[]";
  for (int i = 0; i < run->operand_count; i++) {
    named = add_table(run, named, run->operands[i]);
  }
  for (int i = 0; i < run->setting_count; i++) {
    if (strcmp(run->settings[i].name, "except") == 0)
      excepted = add_table(run, excepted, run->settings[i].value);
  }
  return query(run,
               "SELECT json_group_array(name) FROM sqlite_schema WHERE type = 'table'"
               " AND (?1 = '[]' OR name IN (SELECT value FROM json_each(?1)))"
               " AND name NOT IN (SELECT value FROM json_each(?2))",
               WITH(named, excepted));
}

static const char *marked_among(Run *run, const char *tables, bool is_marked) {
  return query(run,
               "SELECT json_group_array(value) FROM json_each(?1)"
               " WHERE (value IN (SELECT name FROM tombstone_tables)) = (?2 IS NOT NULL)",
               WITH(tables, is_marked ? "" : NULL));
}

/* In one call, since one at a time would warn of children that are about to be marked. */
static const char *enable_together(Run *run, const char *tables, const char *options) {
  if (failed(run) || strcmp(tables, "[]") == 0) return "{}";
  const char *others =
      query(run,
            "SELECT json_group_array(name) FROM sqlite_schema WHERE type = 'table'"
            " AND name NOT GLOB 'sqlite_*' AND name NOT IN (SELECT value FROM json_each(?1))",
            WITH(tables));
  return query(
      run,
      "SELECT tombstone_enable_all(json_set(?1, '$.except', json(?2), '$.tool_tables', json(?3)))",
      WITH(options, others, run->operand_count ? "true" : "false"));
}

/* tombstone_enable_all passes over a table that cannot be marked; tombstone_enable says why. */
static void explain_unmarked(Run *run, const char *named) {
  const char *table = query(run, "SELECT ?1 ->> 0", WITH(marked_among(run, named, false)));
  if (table) query(run, "SELECT tombstone_enable(?1)", WITH(table));
}

static const char *combine(Run *run, const char *chosen, const char *first, const char *second) {
  return query(
      run,
      "SELECT json_object('tables', (SELECT json_group_array(json_object('name', name, 'strategy', strategy,"
      " 'live_rows', live_rows, 'deleted_rows', deleted_rows)) FROM (SELECT * FROM tombstone_tables"
      " WHERE name IN (SELECT value FROM json_each(?1)) ORDER BY name)),"
      " 'deferred', json(iif(?2 ->> 'deferred' OR ?3 ->> 'deferred', 'true', 'false')),"
      " 'warnings', (SELECT json_group_array(DISTINCT value) FROM (SELECT value FROM json_each(?2, '$.warnings')"
      " UNION ALL SELECT value FROM json_each(?3, '$.warnings'))))",
      WITH(chosen, first, second));
}

void command_enable(Run *run) {
  database_open(run, TO_WRITE);
  const char *options = options_from_flags(run, FOR_ENABLE);
  query(run, "BEGIN IMMEDIATE", NO_PARAMETERS);
  const char *chosen = chosen_tables(run);
  /* The defaults are for new tables: a second run must not change a strategy. */
  const char *old_tables = marked_among(run, chosen, true);
  const char *new_tables = marked_among(run, chosen, false);
  const char *with_defaults =
      query(run, "SELECT json_insert(?1, '$.strategy', 'trash', '$.guard_drop', json('true'))",
            WITH(options));
  const char *first = enable_together(run, new_tables, with_defaults);
  const char *second = enable_together(run, old_tables, options);
  const char *result = combine(run, chosen, first, second);
  bool is_deferred = query_number(run, "SELECT ?1 ->> 'deferred'", WITH(result));
  long long count = query_number(run, "SELECT json_array_length(?1, '$.tables')", WITH(result));
  if (run->operand_count && !is_deferred) explain_unmarked(run, chosen);
  if (!count && !is_deferred) fail(run, STATUS_FAILED, "%s has no table to mark", run->path);
  database_commit(run);
  if (!is_deferred) {
    say(run, "%s %s:", run->dry_run ? "Would mark" : "Marked", counted(count, "table"));
    say_columns(
        run,
        "SELECT value ->> 'name' AS \"table\", value ->> 'strategy' AS strategy, value ->> 'live_rows' AS live,"
        " value ->> 'deleted_rows' AS deleted FROM json_each(?1, '$.tables')",
        WITH(result));
  }
  tell_warnings(run, result);
  if (!failed(run)) answer(run, result);
}
