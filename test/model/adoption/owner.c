/* Runs the owner's SQL, and keeps it for the script that a failure prints. */
#include "test/model/adoption/owner.h"

#include "test/support/database.h"

#include <time.h>

/* Times are drawn back from a fixed day, so that a seed means the same in every year. */
enum { START_OF_2025 = 1735689600 };

void owner_fail(Owner *owner, char *message) {
  if (owner->failure) {
    sqlite3_free(message);
  } else {
    owner->failure = message;
  }
}

bool owner_try(Owner *owner, char *sql) {
  if (owner->failure) {
    sqlite3_free(sql);
    return false;
  }
  text_list_take(&owner->history, sql);
  return database_run(owner->db, "%s", sql) == SQLITE_OK;
}

bool owner_run(Owner *owner, char *sql) {
  if (owner_try(owner, sql)) return true;
  owner_fail(owner, text_format("it failed: %s", sqlite3_errmsg(owner->db)));
  return false;
}

char *owner_read(Owner *owner, char *sql) {
  TextList values = {0};
  if (!owner->failure && database_texts(owner->db, &values, "%s", sql) != SQLITE_OK) {
    owner_fail(owner, text_format("%s failed: %s", sql, sqlite3_errmsg(owner->db)));
  }
  char *value = text_format("%s", values.count ? values.items[0] : "");
  text_list_clear(&values);
  sqlite3_free(sql);
  return value;
}

bool owner_holds(Owner *owner, char *condition) {
  char *answer = owner_read(owner, text_format("SELECT (%z) IS TRUE", condition));
  bool holds = text_equal(answer, "1");
  sqlite3_free(answer);
  return holds;
}

int owner_count(const Owner *owner, RowState state) {
  int count = 0;
  for (int id = 0; id < owner->row_count; id++)
    count += owner->rows[id].state == state;
  return count;
}

sqlite3_int64 owner_past_time(Owner *owner) {
  /* Short spans put rows so close to a purge's limit that a misread zone shows. */
  static const size_t spans_in_days[] = {1, 1, 5, 400, 7000};
  const Spelling *spelling = owner->column.spelling;
  size_t span = RANDOM_ITEM(&owner->random, spans_in_days);
  sqlite3_int64 at = START_OF_2025 - HOUR * (sqlite3_int64)random_below(&owner->random, span * 24);
  return spelling && spelling->whole_days ? at - at % DAY : at;
}

char *owner_draw_value(Owner *owner, RowState state, Row *row) {
  const Column *column = &owner->column;
  /* A flag or a status does not say when, so for all that anyone knows it was just now. */
  *row = (Row){state, time(NULL)};
  if (state == ROW_LIVE) {
    return column_literal(column->live[random_below(&owner->random, column->live_count)]);
  }
  if (column->kind != KIND_TIME) return column_literal(column->deleted);
  row->deleted_at = owner_past_time(owner);
  return owner_read(owner, text_format("SELECT %s FROM (SELECT %lld AS t)", column->spelling->sql,
                                       row->deleted_at));
}

void owner_insert(Owner *owner, Row row, char *value) {
  int id = owner->row_count;
  char *sql = value ? text_format("INSERT INTO t VALUES (%d, %z)", id, value)
                    : text_format("INSERT INTO t(id) VALUES (%d)", id);
  if (id == MAX_ROWS) {
    sqlite3_free(sql);
  } else if (owner_run(owner, sql)) {
    owner->rows[owner->row_count++] = row;
  }
}

void owner_insert_random(Owner *owner, RowState state) {
  Row row = {ROW_LIVE, 0};
  bool by_default = state == ROW_LIVE && column_defaults_to_live(&owner->column) &&
                    random_chance(&owner->random, 30);
  char *value = by_default ? NULL : owner_draw_value(owner, state, &row);
  owner_insert(owner, row, value);
}

void owner_clear(Owner *owner) {
  text_list_clear(&owner->history);
  sqlite3_free(owner->failure);
}
