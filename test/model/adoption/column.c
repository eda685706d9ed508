/* Draws a flag, a status or a time. Its name never lies. */
#include "test/model/adoption/column.h"

#include "test/support/text.h"

#include <string.h>

static void add_live(Column *column, const char *value) {
  column->live[column->live_count++] = value;
}

static void draw_flag(Column *column, Random *random) {
  static const char *const set_if_deleted[] = {"is_deleted", "isDeleted", "IsDeleted",   "deleted",
                                               "archived",   "removed",   "del_flag",    "inactive",
                                               "is_hidden",  "disabled",  "soft_deleted"};
  static const char *const set_if_live[] = {"is_active",  "isActive",    "IsActive",     "active",
                                            "enabled",    "is_visible",  "published",    "is_live",
                                            "is_current", "not_deleted", "isNotDeleted", "valid"};
  static const char *const neutral[] = {"flag", "mark", "f1", "rowFlag", "is_x"};
  static const char *const pairs[][2] = {{"0", "1"},
                                         {"0", "1"},
                                         {"0", "1"},
                                         {"0", "-1"},
                                         {"\"f\"", "\"t\""},
                                         {"\"N\"", "\"Y\""},
                                         {"\"no\"", "\"yes\""},
                                         {"\"false\"", "\"true\""},
                                         {"\"False\"", "\"True\""}};
  const char *const *pair = RANDOM_ITEM(random, pairs);
  bool live_when_set = random_chance(random, 50);
  column->name =
      live_when_set ? RANDOM_ITEM(random, set_if_live) : RANDOM_ITEM(random, set_if_deleted);
  column->neutral_name = random_chance(random, 20);
  if (column->neutral_name) column->name = RANDOM_ITEM(random, neutral);
  add_live(column, pair[live_when_set]);
  column->deleted = pair[!live_when_set];
  if (!live_when_set && random_chance(random, 25)) add_live(column, "null");
  /* Such as an account that must be activated first. */
  if (live_when_set && random_chance(random, 15)) column->default_value = column->deleted;
}

static void draw_status(Column *column, Random *random) {
  static const char *const names[] = {"status",    "state",      "record_status",
                                      "rowStatus", "StatusCode", "lifecycle_state"};
  /* The first value means deleted. */
  static const char *const sets[][4] = {{"\"deleted\"", "\"active\"", "\"draft\"", "\"pending\""},
                                        {"\"trash\"", "\"publish\"", "\"private\"", "\"\""},
                                        {"\"REMOVED\"", "\"NEW\"", "\"OPEN\"", "\"CLOSED\""},
                                        {"\"D\"", "\"N\"", "\"A\"", "\"Y\""},
                                        {"9", "0", "1", "2"},
                                        {"2", "1", "0", "3"},
                                        {"0", "1", "2", "3"},
                                        {"-1", "1", "0", "10"},
                                        {"410", "200", "202", "100"}};
  const char *const *set = RANDOM_ITEM(random, sets);
  column->name = RANDOM_ITEM(random, names);
  column->deleted = set[0];
  add_live(column, set[1]);
  size_t count = 1 + random_below(random, 3);
  for (size_t i = 2; i <= count; i++)
    add_live(column, set[i]);
  if (random_chance(random, 15)) add_live(column, "null");
}

static void draw_time(Column *column, Random *random) {
  static const char *const names[] = {"deleted_at",  "deleted_at",  "deletedAt",   "DeletedAt",
                                      "removed_at",  "archived_on", "delete_time", "discardedAt",
                                      "ZDELETEDATE", "deleted",     "gone"};
  column->name = RANDOM_ITEM(random, names);
  column->spelling = spelling_random(random);
  add_live(column, spelling_live_value(column->spelling, random));
  if (!text_equal(column->live[0], "null") && random_chance(random, 20)) add_live(column, "null");
}

static const char *draw_type(const Column *column, Random *random) {
  static const char *const types[] = {"",         "TEXT",      "VARCHAR(40)", "INTEGER",
                                      "BIGINT",   "BOOLEAN",   "TINYINT(1)",  "NUMERIC",
                                      "DATETIME", "TIMESTAMP", "BLOB",        "REAL"};
  const char *type = RANDOM_ITEM(random, types);
  /* A REAL would round such a sentinel, so that not even its owner could find it. */
  bool is_long_number = column->live[0][0] != '"' && strlen(column->live[0]) > 15;
  return is_long_number && text_equal(type, "REAL") ? "BIGINT" : type;
}

Column column_random(Random *random) {
  static const Kind kinds[] = {KIND_FLAG, KIND_FLAG, KIND_STATUS, KIND_TIME, KIND_TIME, KIND_TIME};
  Column column = {.kind = RANDOM_ITEM(random, kinds)};
  if (column.kind == KIND_FLAG) {
    draw_flag(&column, random);
  } else if (column.kind == KIND_STATUS) {
    draw_status(&column, random);
  } else {
    draw_time(&column, random);
  }
  column.type = draw_type(&column, random);
  if (!column.default_value && random_chance(random, 60)) column.default_value = column.live[0];
  bool holds_null = text_equal(column.live[column.live_count - 1], "null");
  column.not_null = !holds_null && random_chance(random, 50);
  return column;
}

bool column_defaults_to_live(const Column *column) {
  return column->default_value && text_equal(column->default_value, column->live[0]);
}

char *column_literal(const char *json) {
  if (json[0] != '"') return text_format("%s", json);
  return text_format("'%.*s'", (int)strlen(json) - 2, json + 1);
}

char *column_definition(const Column *column) {
  char *sql =
      text_format("%s %s%s", column->name, column->type, column->not_null ? " NOT NULL" : "");
  if (!column->default_value) return sql;
  return text_format("%z DEFAULT %z", sql, column_literal(column->default_value));
}
