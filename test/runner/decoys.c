/* A decoy copies a real row, so it meets the same conditions and joins. Only the columns of keys
 * and unique indexes differ: those move past the largest value in use. */
#include "test/runner/decoys.h"

#include "test/support/database.h"

static int is_unique_column(sqlite3 *db, const char *table, const char *column,
                            sqlite3_int64 *unique) {
  return database_integer(
      db, unique,
      "SELECT EXISTS (SELECT 1 FROM pragma_table_info(%Q, 'main') WHERE name = %Q AND pk)"
      " OR EXISTS (SELECT 1 FROM pragma_index_list(%Q, 'main') AS list,"
      "   pragma_index_info(list.name, 'main') AS part WHERE list.\"unique\" AND part.name = %Q)",
      table, column, table, column);
}

static void append_unused_value(sqlite3_str *sql, const char *table, const char *column) {
  sqlite3_str_appendf(sql,
                      "iif(typeof(%s) = 'text', (SELECT max(%s) FROM main.%s) || '~' || %s,"
                      " %s + (SELECT max(%s + 0) - min(%s + 0) + 1 FROM main.%s))",
                      column, column, table, column, column, column, column, table);
}

/* An empty table has nothing to copy, and gets one row of ones. */
static int insert_twins(sqlite3 *db, const char *table, const char *columns, bool is_empty) {
  TextList names = {0};
  int rc = database_texts(
      db, &names, "SELECT name FROM pragma_table_info(%Q, 'main') WHERE name <> 'deleted_at'",
      table);
  sqlite3_str *values = sqlite3_str_new(NULL);
  for (size_t i = 0; rc == SQLITE_OK && i < names.count; i++) {
    sqlite3_int64 unique = 0;
    rc = is_unique_column(db, table, names.items[i], &unique);
    if (i > 0) sqlite3_str_appendall(values, ", ");
    if (unique && !is_empty) {
      append_unused_value(values, table, names.items[i]);
    } else {
      sqlite3_str_appendall(values, is_empty ? "1" : names.items[i]);
    }
  }
  if (!is_empty) sqlite3_str_appendf(values, " FROM main.%s", table);
  char *select = text_finish(values);
  if (rc == SQLITE_OK) {
    rc = database_run(db, "INSERT INTO main.%s(%s) SELECT %s", table, columns, select);
  }
  sqlite3_free(select);
  text_list_clear(&names);
  return rc;
}

/* The decoys must be in the file and in the trash, and hidden under the name that queries use. */
static int count_mistakes(sqlite3 *db, const char *table, sqlite3_int64 rows, sqlite3_int64 decoys,
                          sqlite3_int64 *mistakes) {
  return database_integer(db, mistakes,
                          "SELECT ((SELECT count(*) FROM main.%s) <> %lld)"
                          " + ((SELECT count(deleted_at) FROM main.%s) <> %lld)"
                          " + ((SELECT count(*) FROM main.%s_trash) <> %lld)"
                          " + ((SELECT count(*) FROM %s) <> %lld)",
                          table, rows + decoys, table, decoys, table, decoys, table, rows);
}

char *decoys_plant(sqlite3 *db, const char *table, const char *columns, sqlite3_int64 *planted) {
  sqlite3_int64 rows = 0;
  sqlite3_int64 last_rowid = 0;
  sqlite3_int64 mistakes = 0;
  int rc = database_integer(db, &rows, "SELECT count(*) FROM main.%s", table);
  sqlite3_int64 decoys = rows > 0 ? rows : 1;
  if (rc == SQLITE_OK)
    rc = database_integer(db, &last_rowid, "SELECT max(rowid) FROM main.%s", table);
  if (rc == SQLITE_OK) rc = insert_twins(db, table, columns, rows == 0);
  if (rc == SQLITE_OK) {
    rc = database_run(db, "DELETE FROM main.%s_live WHERE rowid > %lld", table, last_rowid);
  }
  if (rc == SQLITE_OK) rc = count_mistakes(db, table, rows, decoys, &mistakes);
  if (rc != SQLITE_OK) {
    return text_format("cannot plant decoys in %s: %s", table, sqlite3_errmsg(db));
  }
  if (mistakes > 0) {
    return text_format("%s does not hold %lld live rows and %lld deleted decoys", table, rows,
                       decoys);
  }
  *planted += decoys;
  return NULL;
}
