#include "ext/cli/migrate/losses.h"

#include "ext/cli/base/database.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/cli/migrate/census.h"
#include "ext/cli/migrate/renames.h"

#define COUNTS_OF(census)                                                                                            \
  " AS MATERIALIZED (SELECT value ->> 'name' AS name, value ->> 'strategy' IS NOT NULL AS marked,"                   \
  " ifnull(value ->> 'live_rows', 0) AS live, ifnull(value ->> 'deleted_rows', 0) AS deleted FROM json_each(" census \
  "))"

/* Of a dropped table that is still listed, only the trash is left. */
#define COMPARISON                                                                                 \
  "WITH old" COUNTS_OF("?1") ", new" COUNTS_OF("?2") ","                                           \
  " pair AS (SELECT old.name, renamed.value AS renamed_to, old.live AS live_before, ifnull(new.live, 0) AS live_after," \
  " old.deleted AS deleted_before, ifnull(new.deleted, 0) AS deleted_after, ifnull(old.marked > new.marked, 0) AS unmarked," \
  " ifnull(renamed.value, old.name) COLLATE NOCASE NOT IN (SELECT name FROM sqlite_schema WHERE type = 'table') AS dropped" \
  " FROM old LEFT JOIN json_each(?3) renamed ON renamed.key = old.name"                            \
  " LEFT JOIN new ON new.name = ifnull(renamed.value, old.name) COLLATE NOCASE)"                   \
  " SELECT name, json_object('table', name, 'renamed_to', renamed_to, 'dropped', json(iif(dropped, 'true', 'false'))," \
  " 'unmarked', json(iif(unmarked, 'true', 'false')), 'live_before', live_before, 'live_after', live_after," \
  " 'deleted_before', deleted_before, 'deleted_after', deleted_after)"                             \
  " FROM pair WHERE live_after < live_before OR deleted_after < deleted_before OR unmarked"

/* A tool deletes from its own table when it takes a migration back. The extension knows such
 * tables, and shows it by leaving a likeness of this one unmarked. */
static bool is_tool_table(Run *run, const char *table) {
  const char *columns = query(
      run,
      "SELECT group_concat(printf('\"%w\"', c.name)) FROM pragma_table_list t, pragma_table_info(t.name, 'main') c"
      " WHERE t.schema = 'main' AND t.type = 'table' AND t.name = ?1",
      WITH(table));
  if (!columns) return false;
  Run scratch = {.path = "a scratch database"};
  database_open_scratch(&scratch);
  query(&scratch, format("CREATE TABLE \"%w\"(%s)", table, columns), NO_PARAMETERS);
  bool is_left_out = query_number(
      &scratch,
      "SELECT json_array_length(tombstone_enable_all('{\"strategy\": \"trash\", \"tool_tables\": false}'), '$.tables') = 0",
      NO_PARAMETERS);
  database_close(&scratch);
  return is_left_out;
}

const char *find_losses(Run *run, const Note *note) {
  const char *census = census_take(run);
  const char *renames = find_renames(run, note, census);
  sqlite3_str *list = sqlite3_str_new(NULL);
  sqlite3_stmt *rows = query_open(run, COMPARISON, WITH(note->census, census, renames));
  while (query_next(run, rows)) {
    if (is_tool_table(run, query_column(rows, 0))) continue;
    sqlite3_str_appendf(list, "%s%s", sqlite3_str_length(list) ? "," : "", query_column(rows, 1));
  }
  return format("[%s]", finish(list));
}

static const char *fewer(sqlite3_stmt *rows, int column, const char *noun) {
  long long before = sqlite3_column_int64(rows, column);
  long long after = sqlite3_column_int64(rows, column + 1);
  return after < before ? format("; lost %lld of %s", before - after, counted(before, noun)) : "";
}

void tell_losses(Run *run, const char *losses) {
  sqlite3_stmt *rows = query_open(
      run,
      "SELECT value ->> 'table', ifnull('; renamed to ' || (value ->> 'renamed_to'), '') || iif(value ->> 'dropped', '; dropped', '')"
      " || iif(value ->> 'unmarked', '; no longer marked', ''), value ->> 'live_before', value ->> 'live_after',"
      " value ->> 'deleted_before', value ->> 'deleted_after' FROM json_each(?1)",
      WITH(losses));
  while (query_next(run, rows)) {
    const char *facts = format("%s%s%s", query_column(rows, 1), fewer(rows, 2, "live row"),
                               fewer(rows, 4, "deleted row"));
    tell("%s:%s", query_column(rows, 0), facts + 1);
  }
}
