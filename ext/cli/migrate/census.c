#include "ext/cli/migrate/census.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/query.h"

/* A virtual table stands for its shadow tables. */
#define TABLES                                                                                                                        \
  "WITH marked AS MATERIALIZED (SELECT * FROM tombstone_tables)"                                                                      \
  " SELECT name, strategy IS NOT NULL, json_object('name', name, 'strategy', strategy, 'live_rows', live_rows,"                       \
  " 'deleted_rows', deleted_rows, 'retention', retention, 'trash_table', trash_table), is_virtual"                                    \
  " FROM (SELECT name, strategy, live_rows, deleted_rows, retention, trash_table, 0 AS is_virtual FROM marked"                        \
  " UNION ALL SELECT name, NULL, NULL, NULL, NULL, NULL, type = 'virtual' FROM pragma_table_list"                                     \
  " WHERE schema = 'main' AND type IN ('table', 'virtual') AND name NOT GLOB 'sqlite_*' AND name NOT GLOB '_tombstone_*'"             \
  " AND name COLLATE NOCASE NOT IN (SELECT name FROM marked UNION ALL SELECT trash_table FROM marked WHERE trash_table IS NOT NULL))" \
  " ORDER BY name COLLATE NOCASE"

static const char *count_rows(Run *run, const char *table, bool is_virtual) {
  const char *count = query(run, format("SELECT count(*) FROM main.\"%w\"", table), NO_PARAMETERS);
  /* Its module may be one that only the application has. */
  if (is_virtual && run->status == STATUS_FAILED) recover(run);
  return count;
}

const char *census_take(Run *run) {
  sqlite3_str *list = sqlite3_str_new(NULL);
  for (sqlite3_stmt *tables = query_open(run, TABLES, NO_PARAMETERS); query_next(run, tables);) {
    const char *entry = query_column(tables, 2);
    if (!sqlite3_column_int(tables, 1)) {
      const char *count = count_rows(run, query_column(tables, 0), sqlite3_column_int(tables, 3));
      entry =
          query(run, "SELECT json_set(?1, '$.live_rows', CAST(?2 AS INTEGER))", WITH(entry, count));
    }
    sqlite3_str_appendf(list, "%s%s", sqlite3_str_length(list) ? "," : "", entry);
  }
  return format("[%s]", finish(list));
}
