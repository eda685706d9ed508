/* tombstone trash. */
#include "ext/cli/base/columns.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/escape.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/commands/listing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Before the table's own columns, the query for JSON has these. */
static const char *const facts[] = {"key", "deletion", "deleted_at", "actor", "reason"};

static void append_real(sqlite3_str *out, double real) {
  if (isinf(real)) {
    sqlite3_str_appendall(out, real < 0 ? "-9e999" : "9e999");
    return;
  }
  /* The shortest that reads back the same. SQLite's own printf may round the last digit wrongly. */
  char text[32] = "";
  for (int digits = 15; digits <= 17; digits++) {
    if (snprintf(text, sizeof text, "%.*g", digits, real) > 0 && strtod(text, NULL) == real) break;
  }
  sqlite3_str_appendall(out, text);
}

/* SQLite's JSON functions refuse a blob, and round a REAL. */
static void append_value(sqlite3_str *out, sqlite3_stmt *rows, int column) {
  int type = sqlite3_column_type(rows, column);
  if (type == SQLITE_FLOAT) {
    append_real(out, sqlite3_column_double(rows, column));
  } else if (type == SQLITE_BLOB) {
    const unsigned char *bytes = sqlite3_column_blob(rows, column);
    sqlite3_str_appendall(out, "{\"hex\":\"");
    for (int i = 0; bytes && i < sqlite3_column_bytes(rows, column); i++) {
      sqlite3_str_appendf(out, "%02x", bytes[i]);
    }
    sqlite3_str_appendall(out, "\"}");
  } else {
    const char *text = (const char *)sqlite3_column_text(rows, column);
    if (text && type == SQLITE_TEXT)
      text = escape_as_json_string(text, sqlite3_column_bytes(rows, column));
    sqlite3_str_appendall(out, text ? text : "null");
  }
}

static void append_row(sqlite3_str *out, sqlite3_stmt *rows) {
  for (int i = 0; i < COUNT_OF(facts); i++) {
    sqlite3_str_appendf(out, "%s\"%s\":", i ? "," : "{", facts[i]);
    append_value(out, rows, i);
  }
  for (int i = COUNT_OF(facts); i < sqlite3_column_count(rows); i++) {
    const char *name = escape_as_json_string(format("%s", sqlite3_column_name(rows, i)), -1);
    sqlite3_str_appendf(out, "%s%s:", i == COUNT_OF(facts) ? ",\"row\":{" : ",", name);
    append_value(out, rows, i);
  }
  sqlite3_str_appendall(out, "}}");
}

static const char *rows_as_json(Run *run, const char *newest) {
  sqlite3_str *out = sqlite3_str_new(NULL);
  const char *sql =
      format("SELECT _key, _deletion, _deleted_at, _actor, _reason, * FROM %s", newest);
  for (sqlite3_stmt *rows = query_open(run, sql, WITH(listing_limit(run)));
       query_next(run, rows);) {
    if (sqlite3_str_length(out)) sqlite3_str_appendall(out, ",");
    append_row(out, rows);
  }
  const char *json = format("[%s]", finish(out));
  return failed(run) ? NULL : json;
}

void command_trash(Run *run) {
  database_open(run, TO_READ);
  const char *table = require_marked_table(run, run->operands[0]);
  if (failed(run)) return;
  if (is_trash_name_taken(run, table)) {
    fail(run, STATUS_FAILED, "cannot list the deleted rows of %s, since the name %s_trash is taken",
         table, table);
  }
  const char *trash = format("\"%w_trash\"", table);
  const char *newest = format("%s ORDER BY _deletion DESC, _key LIMIT ?1", trash);
  if (run->json) {
    answer(run, rows_as_json(run, newest));
    return;
  }
  const char *sql = format(
      "SELECT iif(typeof(_key) = 'blob', quote(_key), _key) AS \"key\", _deletion AS deletion,"
      " datetime(_deleted_at) AS \"time (UTC)\", * FROM %s",
      newest);
  int shown = say_columns(run, sql, WITH(listing_limit(run)));
  if (!shown) say(run, "%s has no deleted rows.", table);
  listing_end(run, shown, trash);
}
