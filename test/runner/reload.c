/* Rebuilds a database from its schema's SQL and its rows. As in a dump, rowids and header fields
 * are lost. Values are bound rather than spelled out, so they stay exact in any SQLite. */
#include "test/runner/reload.h"

#include "test/support/database.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  sqlite3 *source;
  sqlite3 *target;
  char *error; /* The first one. */
} Reload;

/* Records a failure on `db`. Returns whether all is well so far. */
static bool check(Reload *reload, sqlite3 *db, int rc) {
  if (rc != SQLITE_OK && !reload->error) reload->error = text_format("%s", sqlite3_errmsg(db));
  return !reload->error;
}

static void run_on_target(Reload *reload, const char *sql) {
  if (!reload->error) check(reload, reload->target, database_run(reload->target, "%s", sql));
}

/* Runs on the target each statement that `query` selects from the source. */
static void run_selected(Reload *reload, const char *query) {
  TextList statements = {0};
  check(reload, reload->source, database_texts(reload->source, &statements, "%s", query));
  for (size_t i = 0; i < statements.count; i++)
    run_on_target(reload, statements.items[i]);
  text_list_clear(&statements);
}

static sqlite3_stmt *prepare_and_free(Reload *reload, sqlite3 *db, sqlite3_str *text) {
  char *sql = text_finish(text);
  sqlite3_stmt *statement = NULL;
  check(reload, db, sqlite3_prepare_v2(db, sql, -1, &statement, NULL));
  sqlite3_free(sql);
  return statement;
}

static int insert_row(sqlite3_stmt *insert, sqlite3_stmt *row) {
  for (int i = 0; i < sqlite3_column_count(row); i++) {
    int rc = sqlite3_bind_value(insert, i + 1, sqlite3_column_value(row, i));
    if (rc != SQLITE_OK) return rc;
  }
  int rc = sqlite3_step(insert);
  return rc == SQLITE_DONE ? sqlite3_reset(insert) : rc;
}

static void copy_rows(Reload *reload, const char *table) {
  /* table_info leaves generated columns out, as INSERT does. */
  TextList columns = {0};
  check(reload, reload->source,
        database_texts(reload->source, &columns, "SELECT name FROM pragma_table_info(%Q)", table));
  sqlite3_str *select_sql = sqlite3_str_new(NULL);
  sqlite3_str *insert_sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(insert_sql, "INSERT INTO \"%w\"", table);
  for (size_t i = 0; i < columns.count; i++) {
    sqlite3_str_appendf(select_sql, "%s \"%w\"", i ? "," : "SELECT", columns.items[i]);
    sqlite3_str_appendall(insert_sql, i ? ", ?" : " VALUES (?");
  }
  sqlite3_str_appendf(select_sql, " FROM \"%w\"", table);
  sqlite3_str_appendall(insert_sql, ")");
  text_list_clear(&columns);

  sqlite3_stmt *select = prepare_and_free(reload, reload->source, select_sql);
  sqlite3_stmt *insert = prepare_and_free(reload, reload->target, insert_sql);
  while (!reload->error && sqlite3_step(select) == SQLITE_ROW) {
    check(reload, reload->target, insert_row(insert, select));
  }
  check(reload, reload->source, sqlite3_finalize(select));
  check(reload, reload->target, sqlite3_finalize(insert));
}

static void copy_tables(Reload *reload) {
  run_selected(reload,
               "SELECT iif(name = 'sqlite_stat1', 'ANALYZE sqlite_schema', sql)"
               " FROM sqlite_schema WHERE type = 'table' AND rootpage > 0"
               " AND (name NOT GLOB 'sqlite_*' OR name = 'sqlite_stat1') ORDER BY rowid");
  TextList tables = {0};
  check(reload, reload->target,
        database_texts(reload->target, &tables,
                       "SELECT name FROM sqlite_schema WHERE type = 'table'"
                       " AND name NOT GLOB 'sqlite_stat[2-4]'"
                       " ORDER BY name = 'sqlite_sequence', rowid"));
  for (size_t i = 0; i < tables.count; i++) {
    if (text_equal(tables.items[i], "sqlite_sequence")) {
      run_on_target(reload, "DELETE FROM sqlite_sequence");
    }
    copy_rows(reload, tables.items[i]);
  }
  text_list_clear(&tables);
}

/* CREATE VIRTUAL TABLE would make the shadow tables, which are already there. */
static void copy_virtual_tables(Reload *reload) {
  run_on_target(reload, "PRAGMA writable_schema = ON");
  run_selected(reload,
               "SELECT format('INSERT INTO sqlite_schema VALUES (%Q, %Q, %Q, 0, %Q)',"
               " type, name, tbl_name, sql)"
               " FROM sqlite_schema WHERE type = 'table' AND rootpage = 0 ORDER BY rowid");
  run_on_target(reload, "PRAGMA writable_schema = RESET");
}

static void copy_database(Reload *reload) {
  run_on_target(reload, "PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; BEGIN");
  copy_tables(reload);
  copy_virtual_tables(reload);
  run_selected(reload,
               "SELECT sql FROM sqlite_schema WHERE type <> 'table' AND sql IS NOT NULL"
               " ORDER BY type <> 'index', type <> 'view', rowid");
  run_on_target(reload, "COMMIT");
}

char *reload_database(const char *path) {
  const OpenOptions plain = {0};
  char *new_path = text_format("%s.reloaded", path);
  Reload reload = {0};
  reload.source = database_open(path, &plain, &reload.error);
  if (reload.source) reload.target = database_open(new_path, &plain, &reload.error);
  if (reload.target) copy_database(&reload);
  check(&reload, reload.source, sqlite3_close(reload.source));
  check(&reload, reload.target, sqlite3_close(reload.target));
  if (!reload.error && rename(new_path, path) != 0) {
    reload.error = text_format("%s", strerror(errno));
  }
  sqlite3_free(new_path);
  return reload.error;
}
