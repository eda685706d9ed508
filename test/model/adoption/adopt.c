/* Fills a table, and hands its column to tombstone_enable. */
#include "test/model/adoption/adopt.h"

#include "test/support/database.h"

#include <string.h>

enum { MAX_FIRST_ROWS = 9 };

/* Which options the call names, besides `column`. */
typedef struct {
  bool format;
  bool live;
  bool deleted;
} Told;

static bool can_tell_all(const Column *column) {
  return column->kind != KIND_TIME || column->spelling->format;
}

static Told tell_all(const Column *column) {
  bool is_status = column->kind == KIND_STATUS;
  return (Told){.format = !is_status, .live = !is_status, .deleted = is_status};
}

static Told tell_some(Owner *owner) {
  if (random_chance(&owner->random, 55)) return (Told){0};
  bool format = can_tell_all(&owner->column) && random_chance(&owner->random, 50);
  /* Who does not know of `deleted` takes a status for a flag, and names its usual value. */
  return (Told){.format = format, .live = !format || owner->column.kind == KIND_STATUS};
}

static char *options_for(Owner *owner, Told told) {
  const Column *column = &owner->column;
  sqlite3_str *json = sqlite3_str_new(NULL);
  if (!text_equal(column->name, "deleted_at")) {
    sqlite3_str_appendf(json, ", \"column\": \"%s\"", column->name);
  }
  if (told.format) {
    sqlite3_str_appendf(json, ", \"format\": \"%s\"",
                        column->spelling ? column->spelling->format : "flag");
  }
  if (told.live && !text_equal(column->live[0], "null")) {
    bool as_boolean = column->kind == KIND_FLAG && text_equal(column->live[0], "1") &&
                      random_chance(&owner->random, 50);
    sqlite3_str_appendf(json, ", \"live\": %s", as_boolean ? "true" : column->live[0]);
  }
  if (told.deleted) sqlite3_str_appendf(json, ", \"deleted\": %s", column->deleted);
  char *members = text_finish(json);
  char *options = text_format("{%s}", members[0] ? members + 2 : "");
  sqlite3_free(members);
  return options;
}

static void insert_live(Owner *owner, size_t which) {
  owner_insert(owner, (Row){ROW_LIVE, 0}, column_literal(owner->column.live[which]));
}

/* Adds rows until a careful person could see the truth, or see that there is a doubt. */
static void add_evidence(Owner *owner, Told told) {
  const Column *column = &owner->column;
  if (column->kind == KIND_STATUS && told.live) {
    for (size_t i = 0; i < column->live_count; i++)
      insert_live(owner, i);
    owner_insert_random(owner, ROW_DELETED);
  }
  if (told.live || column_defaults_to_live(column)) return;
  if (column->kind == KIND_TIME && !spelling_is_well_known(column->live[0])) insert_live(owner, 0);
  while (column->neutral_name && !owner->failure &&
         owner_count(owner, ROW_LIVE) <= owner_count(owner, ROW_DELETED)) {
    insert_live(owner, 0);
  }
}

static void fill_table(Owner *owner, Told told) {
  static const size_t deleted_percents[] = {0, 20, 40, 80};
  const Column *column = &owner->column;
  owner_run(owner,
            text_format("CREATE TABLE t(id INTEGER PRIMARY KEY, %z)", column_definition(column)));
  size_t percent = RANDOM_ITEM(&owner->random, deleted_percents);
  for (size_t left = random_below(&owner->random, MAX_FIRST_ROWS + 1); left > 0; left--)
    owner_insert_random(owner, random_chance(&owner->random, percent) ? ROW_DELETED : ROW_LIVE);
  add_evidence(owner, told);
  owner->showed_live = column_defaults_to_live(column) || owner_count(owner, ROW_LIVE) > 0;
  owner->showed_deleted = owner_count(owner, ROW_DELETED) > 0;
}

static char *whole_database(Owner *owner) {
  return owner_read(owner, text_format("SELECT (SELECT group_concat(sql) FROM sqlite_schema) || "
                                       "total(id) || ifnull(group_concat(quote(%s)), '') FROM t",
                                       owner->column.name));
}

/* The pasted options may stand alone, or be added to those of the call. */
static bool accepts_pasted(Owner *owner, const char *options, const char *pasted, int length) {
  const char *const bases[] = {options, "{}"};
  bool accepted = false;
  for (size_t i = 0; i < COUNT_OF(bases) && !accepted; i++) {
    accepted =
        database_run(owner->db, "BEGIN; SELECT tombstone_enable('t', json_patch(%Q, '%.*q'))",
                     bases[i], length, pasted) == SQLITE_OK;
    if (database_run(owner->db, "ROLLBACK") != SQLITE_OK) {
      owner_fail(owner, text_format("no rollback: %s", sqlite3_errmsg(owner->db)));
    }
  }
  return accepted;
}

static void check_refusal(Owner *owner, const char *options, const char *before) {
  char *message = text_format("%s", sqlite3_errmsg(owner->db));
  char *after = whole_database(owner);
  if (!text_equal(before, after)) owner_fail(owner, text_format("a refusal changed the database"));
  bool helps = false;
  for (const char *open = strchr(message, '{'); open && !helps; open = strchr(open + 1, '{')) {
    const char *close = strchr(open, '}');
    helps = close && accepts_pasted(owner, options, open, (int)(close - open) + 1);
  }
  if (!helps) owner_fail(owner, text_format("a refusal has no options that work: %s", message));
  sqlite3_free(after);
  sqlite3_free(message);
}

static bool adopt_with_some(Owner *owner, Told told) {
  char *options = options_for(owner, told);
  char *before = whole_database(owner);
  owner->refused = !owner_try(owner, text_format("SELECT tombstone_enable('t', %Q)", options));
  if (owner->refused) check_refusal(owner, options, before);
  sqlite3_free(before);
  sqlite3_free(options);
  return !owner->refused;
}

static bool adopt_with_all(Owner *owner) {
  if (owner->failure) return false;
  owner->told_all = true;
  char *options = options_for(owner, tell_all(&owner->column));
  char *call = text_format("SELECT tombstone_enable('t', %Q)", options);
  char *result = owner_read(owner, text_format("%s", call));
  text_list_take(&owner->history, call);
  int live = owner_count(owner, ROW_LIVE);
  int deleted = owner_count(owner, ROW_DELETED);
  if (!owner_holds(owner, text_format("%Q ->> 'live_rows' = %d AND %Q ->> 'deleted_rows' = %d",
                                      result, live, result, deleted))) {
    owner_fail(owner, text_format("the result must count %d live and %d deleted rows: %s", live,
                                  deleted, result));
  }
  sqlite3_free(result);
  sqlite3_free(options);
  return !owner->failure;
}

bool adopt_new_table(Owner *owner) {
  bool all_at_once = can_tell_all(&owner->column) && random_chance(&owner->random, 25);
  Told told = all_at_once ? tell_all(&owner->column) : tell_some(owner);
  fill_table(owner, told);
  if (!all_at_once && adopt_with_some(owner, told)) return true;
  return can_tell_all(&owner->column) && adopt_with_all(owner);
}
