/* tombstone status. */
#include "ext/cli/base/columns.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/escape.h"
#include "ext/cli/base/output.h"
#include "ext/cli/base/reword.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/migrate/census.h"
#include "ext/cli/migrate/note.h"

/* The doctor's, and ours about a migration, with the gravest first. */
static const char *read_findings(Run *run) {
  const char *unfinished = note_describe(run);
  return query(
      run,
      "SELECT json_group_array(json_object('severity', severity, 'code', code, 'table_name', table_name,"
      " 'message', message, 'fix', fix)) FROM (SELECT * FROM (SELECT 'error' AS severity, 'unfinished_migration' AS code,"
      " NULL AS table_name, ?1 AS message, NULL AS fix WHERE ?1 IS NOT NULL"
      " UNION ALL SELECT severity, code, table_name, message, fix FROM tombstone_doctor)"
      " ORDER BY severity <> 'error', severity <> 'warning')",
      WITH(unfinished));
}

static void say_findings(Run *run, const char *findings) {
  sqlite3_stmt *rows = query_open(
      run,
      "SELECT key, value ->> 'severity', value ->> 'code', value ->> 'message',"
      " iif(value ->> 'fix' = 'SELECT tombstone_sync();', 'tombstone sync ' || ?2, value ->> 'fix') FROM json_each(?1)",
      WITH(findings, escape_for_shell(run->path)));
  while (query_next(run, rows)) {
    if (sqlite3_column_int(rows, 0) == 0) say(run, "");
    say(run, "%s (%s): %s", query_column(rows, 1), query_column(rows, 2),
        reword(query_column(rows, 3)));
    const char *fix = query_column(rows, 4);
    if (fix) say(run, "  fix: %s", fix);
  }
}

void command_status(Run *run) {
  database_open(run, TO_READ);
  query(run, "BEGIN", NO_PARAMETERS);
  const char *tables = census_take(run);
  const char *findings = read_findings(run);
  query(run, "COMMIT", NO_PARAMETERS);
  if (!say_columns(
          run,
          "SELECT value ->> 'name' AS \"table\", ifnull(value ->> 'strategy', 'not marked') AS strategy,"
          " value ->> 'live_rows' AS live, value ->> 'deleted_rows' AS deleted, value ->> 'retention' AS retention FROM json_each(?1)",
          WITH(tables)))
    say(run, "%s has no tables.", run->path);
  say_findings(run, findings);
  answer(run, query(run, "SELECT json_object('tables', json(?1), 'findings', json(?2))",
                    WITH(tables, findings)));
  if (query(run, "SELECT 1 FROM json_each(?1) WHERE value ->> 'severity' = 'error'",
            WITH(findings)))
    run->status = STATUS_FAILED;
}
