/* SQL for jobs. */
#include "test/bench/script.h"

#include "test/support/database.h"
#include "test/support/random.h"

#include <string.h>

enum { BUSY_MILLISECONDS = 60000 };

static void require(sqlite3 *handle, int rc, const char *sql) {
  if (rc != SQLITE_OK) job_fail("%s\n  in: %s", sqlite3_errmsg(handle), sql);
}

char *fill_in(const char *text, const char *mark, long number) {
  sqlite3_str *filled = sqlite3_str_new(NULL);
  for (const char *found; (found = strstr(text, mark)); text = found + strlen(mark)) {
    sqlite3_str_appendf(filled, "%.*s%ld", (int)(found - text), text, number);
  }
  sqlite3_str_appendall(filled, text);
  return text_finish(filled);
}

Db db_open(const char *path, const char *extension, long rows) {
  char *error = NULL;
  const OpenOptions options = {.extension = extension, .busy_timeout = BUSY_MILLISECONDS};
  Db db = {database_open(path, &options, &error), rows};
  if (!db.handle) job_fail("cannot open %s: %s", path, error);
  /* Syncing would add the same cost to both sides, and so flatter the ratio. */
  db_run(db, "PRAGMA foreign_keys = ON; PRAGMA synchronous = OFF");
  return db;
}

void db_close(Db db) {
  require(db.handle, sqlite3_close(db.handle), "close");
}

void db_run(Db db, const char *sql) {
  char *filled = fill_in(sql, "$ROWS", db.rows);
  require(db.handle, database_run(db.handle, "%s", filled), filled);
  sqlite3_free(filled);
}

sqlite3_int64 db_integer(Db db, const char *sql) {
  char *filled = fill_in(sql, "$ROWS", db.rows);
  sqlite3_int64 value = 0;
  require(db.handle, database_integer(db.handle, &value, "%s", filled), filled);
  sqlite3_free(filled);
  return value;
}

Answer db_answer(Db db, const char *sql) {
  Answer answer = {0};
  Script script = script_prepare(db, sql);
  script_run(script, 0, &answer);
  script_free(script);
  return answer;
}

Script script_prepare(Db db, const char *sql) {
  Script script = {0};
  char *filled = fill_in(sql, "$ROWS", db.rows);
  for (const char *rest = filled; *rest;) {
    sqlite3_stmt *statement = NULL;
    require(db.handle, sqlite3_prepare_v2(db.handle, rest, -1, &statement, &rest), filled);
    if (!statement) continue;
    script.statements = grow_array(script.statements, script.count, sizeof *script.statements);
    script.statements[script.count++] = statement;
  }
  sqlite3_free(filled);
  return script;
}

void script_free(Script script) {
  for (size_t i = 0; i < script.count; i++) {
    if (sqlite3_finalize(script.statements[i]) != SQLITE_OK) job_fail("cannot finalize");
  }
  sqlite3_free(script.statements);
}

static uint64_t mix(uint64_t hash, uint64_t more) {
  return random_next(&(Random){hash ^ more});
}

/* Reads a row as an application would. Returns its hash, which is of use only if `thorough`. */
static uint64_t fetch_row(sqlite3_stmt *statement, bool thorough) {
  uint64_t hash = 0;
  for (int i = 0, count = sqlite3_column_count(statement); i < count; i++) {
    int type = sqlite3_column_type(statement, i);
    if (type == SQLITE_INTEGER) {
      hash += (uint64_t)sqlite3_column_int64(statement, i);
    } else if (type != SQLITE_NULL) {
      const unsigned char *text = sqlite3_column_text(statement, i);
      if (!text) job_fail("out of memory");
      for (; thorough && *text; text++)
        hash = hash * 257 + *text;
    }
    if (thorough) hash = mix(hash, (uint64_t)type);
  }
  return hash;
}

static void run_statement(sqlite3_stmt *statement, sqlite3_int64 key, Answer *answer) {
  sqlite3 *handle = sqlite3_db_handle(statement);
  const char *sql = sqlite3_sql(statement);
  bool ordered = answer && strstr(sql, "ORDER BY");
  if (sqlite3_bind_parameter_count(statement)) {
    require(handle, sqlite3_bind_int64(statement, 1, key), sql);
  }
  while (sqlite3_step(statement) == SQLITE_ROW) {
    uint64_t row = fetch_row(statement, answer != NULL);
    if (!answer) continue;
    answer->hash = ordered ? mix(answer->hash, row) : answer->hash + row;
    answer->rows++;
  }
  require(handle, sqlite3_reset(statement), sql);
}

void script_run(Script script, sqlite3_int64 key, Answer *answer) {
  for (size_t i = 0; i < script.count; i++)
    run_statement(script.statements[i], key, answer);
}
