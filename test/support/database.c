/* Opening a database, with or without the extension, and running SQL on it. */
#include "test/support/database.h"

#include <stdarg.h>

static int distrust(sqlite3 *db) {
  static const struct {
    int option;
    int value;
  } settings[] = {{SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0},
                  {SQLITE_DBCONFIG_DEFENSIVE, 1},
                  {SQLITE_DBCONFIG_DQS_DDL, 0},
                  {SQLITE_DBCONFIG_DQS_DML, 0}};
  int rc = SQLITE_OK;
  for (size_t i = 0; rc == SQLITE_OK && i < COUNT_OF(settings); i++) {
    rc = sqlite3_db_config(db, settings[i].option, settings[i].value, (int *)NULL);
  }
  return rc;
}

static int load_extension(sqlite3 *db, const OpenOptions *options, char **error) {
  const char *entry = options->noauth ? "sqlite3_tombstone_noauth_init" : "sqlite3_tombstone_init";
  int rc = sqlite3_enable_load_extension(db, 1);
  return rc == SQLITE_OK ? sqlite3_load_extension(db, options->extension, entry, error) : rc;
}

sqlite3 *database_open(const char *path, const OpenOptions *options, char **error) {
  int flags = options->readonly ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3 *db = NULL;
  char *load_error = NULL;
  int rc = sqlite3_open_v2(path, &db, flags, NULL);
  if (rc == SQLITE_OK) rc = sqlite3_busy_timeout(db, options->busy_timeout);
  /* SQLite's own default, which some builds change. A test that wants them on says so. */
  if (rc == SQLITE_OK) rc = sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_FKEY, 0, (int *)NULL);
  if (rc == SQLITE_OK && options->untrusted) rc = distrust(db);
  if (rc == SQLITE_OK && options->extension) rc = load_extension(db, options, &load_error);
  if (rc == SQLITE_OK) return db;

  *error = load_error ? load_error : text_format("%s", sqlite3_errstr(rc));
  if (sqlite3_close(db) != SQLITE_OK) *error = text_format("%z; nor does it close", *error);
  return NULL;
}

int database_run(sqlite3 *db, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *sql = must_allocate(sqlite3_vmprintf(format, arguments));
  va_end(arguments);
  int rc = sqlite3_exec(db, sql, NULL, NULL, NULL);
  sqlite3_free(sql);
  return rc;
}

static int prepare(sqlite3 *db, sqlite3_stmt **statement, const char *format, va_list arguments) {
  char *sql = must_allocate(sqlite3_vmprintf(format, arguments));
  int rc = sqlite3_prepare_v2(db, sql, -1, statement, NULL);
  sqlite3_free(sql);
  return rc;
}

int database_integer(sqlite3 *db, sqlite3_int64 *value, const char *format, ...) {
  sqlite3_stmt *statement = NULL;
  va_list arguments;
  va_start(arguments, format);
  int rc = prepare(db, &statement, format, arguments);
  va_end(arguments);
  *value = 0;
  if (rc != SQLITE_OK) return rc;
  if (sqlite3_step(statement) == SQLITE_ROW) *value = sqlite3_column_int64(statement, 0);
  return sqlite3_finalize(statement);
}

int database_texts(sqlite3 *db, TextList *texts, const char *format, ...) {
  sqlite3_stmt *statement = NULL;
  va_list arguments;
  va_start(arguments, format);
  int rc = prepare(db, &statement, format, arguments);
  va_end(arguments);
  if (rc != SQLITE_OK) return rc;
  while (sqlite3_step(statement) == SQLITE_ROW) {
    text_list_take(texts, text_format("%s", sqlite3_column_text(statement, 0)));
  }
  return sqlite3_finalize(statement);
}
