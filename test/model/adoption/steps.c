/* What the owner does with the table once it is marked. */
#include "test/model/adoption/steps.h"

#include <time.h>

/* Returns the id of a row in that state, or -1. */
static int pick_row(Owner *owner, RowState state) {
  int count = owner_count(owner, state);
  if (count == 0) return -1;
  size_t skipped = random_below(&owner->random, (size_t)count);
  int id = 0;
  while (owner->rows[id].state != state || skipped-- > 0)
    id++;
  return id;
}

static char *value_of(Owner *owner, int id) {
  return owner_read(owner,
                    text_format("SELECT quote(%s) FROM t WHERE id = %d", owner->column.name, id));
}

static bool has_value(Owner *owner, int id, const char *json) {
  return owner_holds(owner, text_format("SELECT %s IS %z FROM t WHERE id = %d", owner->column.name,
                                        column_literal(json), id));
}

static bool is_shown_in(Owner *owner, const char *table, int id) {
  return owner_holds(owner, text_format("SELECT 1 FROM %s WHERE id = %d", table, id));
}

static void update_plainly(Owner *owner, int id, RowState state) {
  Row row;
  char *value = owner_draw_value(owner, state, &row);
  if (owner_run(owner,
                text_format("UPDATE t SET %s = %z WHERE id = %d", owner->column.name, value, id))) {
    owner->rows[id] = row;
  }
}

static void delete_by_extension(Owner *owner, int id) {
  const Column *column = &owner->column;
  Row row = {ROW_DELETED, time(NULL)};
  if (random_chance(&owner->random, 40)) {
    row.deleted_at = owner_past_time(owner);
    owner_run(owner, text_format("SELECT tombstone_delete('t', %d, json_object('at', "
                                 "datetime(%lld, 'unixepoch')))",
                                 id, row.deleted_at));
  } else if (random_chance(&owner->random, 50)) {
    owner_run(owner, text_format("SELECT tombstone_delete('t', %d)", id));
  } else {
    owner_run(owner, text_format("DELETE FROM t_live WHERE id = %d", id));
  }
  owner->rows[id] = row;
  bool knows_value = column->kind == KIND_STATUS || (column->deleted && owner->showed_deleted);
  if (owner->told_all && knows_value && !has_value(owner, id, column->deleted)) {
    owner_fail(owner,
               text_format("a delete wrote %z, not %s", value_of(owner, id), column->deleted));
  }
}

static void delete_and_bring_back(Owner *owner, int id) {
  char *before = value_of(owner, id);
  if (owner->told_all && random_chance(&owner->random, 30)) {
    update_plainly(owner, id, ROW_DELETED);
  } else {
    delete_by_extension(owner, id);
  }
  owner_run(owner, random_chance(&owner->random, 50)
                       ? text_format("SELECT tombstone_undo()")
                       : text_format("SELECT tombstone_restore('t', %d)", id));
  owner->rows[id].state = ROW_LIVE;
  char *after = value_of(owner, id);
  if (!text_equal(before, after)) {
    owner_fail(owner, text_format("row %d held %s, and came back with %s", id, before, after));
  }
  sqlite3_free(after);
  sqlite3_free(before);
}

/* An adopted row has no value of its own to go back to, so any live one will do. */
static void restore(Owner *owner, int id) {
  const Column *column = &owner->column;
  if (!owner->told_all || (column->kind == KIND_STATUS && !owner->showed_live)) return;
  owner_run(owner, text_format("SELECT tombstone_restore('t', %d)", id));
  owner->rows[id].state = ROW_LIVE;
  for (size_t i = 0; i < column->live_count; i++) {
    if (has_value(owner, id, column->live[i])) return;
  }
  owner_fail(owner, text_format("row %d came back with %z, which its owner never writes for live",
                                id, value_of(owner, id)));
}

static void check_purge(Owner *owner, sqlite3_int64 limit) {
  for (int id = 0; id < owner->row_count; id++) {
    Row *row = &owner->rows[id];
    if (row->state == ROW_PURGED) continue;
    bool expired = row->state == ROW_DELETED && row->deleted_at < limit;
    bool kept = is_shown_in(owner, "t", id);
    if (!kept && !expired) {
      owner_fail(owner, text_format("row %d was destroyed, though it is %s", id,
                                    row->state == ROW_LIVE ? "live" : "unexpired"));
    }
    if (kept && expired && owner->told_all) {
      owner_fail(owner, text_format("row %d was kept, though it has expired", id));
    }
    if (!kept) row->state = ROW_PURGED;
  }
}

static void purge_by_age(Owner *owner) {
  sqlite3_int64 now = time(NULL);
  /* Half an hour from any stamp, so that neither rounding nor the running clock matters. */
  sqlite3_int64 limit = owner_past_time(owner) - HOUR / 2;
  if (random_chance(&owner->random, 15)) limit = now - 2 * DAY;
  sqlite3_int64 minutes = (now - limit) / 60;
  switch (random_below(&owner->random, 3)) {
  case 0:
    owner_run(owner, text_format("SELECT tombstone_purge('t', json_object('before', "
                                 "datetime(%lld, 'unixepoch')))",
                                 limit));
    break;
  case 1:
    owner_run(owner, text_format("SELECT tombstone_purge('t', '{\"older_than\": \"%lld min\"}')",
                                 minutes));
    break;
  default:
    owner_run(owner, text_format("SELECT tombstone_enable('t', '{\"retention\": \"%lld min\"}')",
                                 minutes));
    owner_run(owner, text_format("SELECT tombstone_purge()"));
  }
  check_purge(owner, limit);
}

static void check_shown_rows(Owner *owner) {
  for (int id = 0; id < owner->row_count; id++) {
    RowState state = owner->rows[id].state;
    if (state == ROW_PURGED) continue;
    const char *table = state == ROW_LIVE ? "t_live" : "t_trash";
    if (!is_shown_in(owner, table, id)) {
      owner_fail(owner,
                 text_format("row %d, with %z, is not in %s", id, value_of(owner, id), table));
    }
  }
}

void step_random(Owner *owner) {
  int live = pick_row(owner, ROW_LIVE);
  int deleted = pick_row(owner, ROW_DELETED);
  size_t choice = random_below(&owner->random, 12);
  /* A live row that is misread cannot be deleted. The last purge shows whether it is destroyed. */
  bool can_delete = live >= 0 && (owner->told_all || is_shown_in(owner, "t_live", live));
  if (choice < 2) owner_insert_random(owner, ROW_LIVE);
  if (choice == 2 || choice == 3) owner_insert_random(owner, ROW_DELETED);
  if (choice == 4 && live >= 0) update_plainly(owner, live, ROW_DELETED);
  if (choice == 5 && live >= 0) update_plainly(owner, live, ROW_LIVE);
  if (choice == 6 && deleted >= 0) update_plainly(owner, deleted, ROW_LIVE);
  if (choice == 7 && deleted >= 0) restore(owner, deleted);
  if (choice == 8 && can_delete) delete_by_extension(owner, live);
  if (choice == 9 && can_delete) delete_and_bring_back(owner, live);
  if (choice >= 10) purge_by_age(owner);
}

void step_purge_all(Owner *owner) {
  if (owner->told_all) check_shown_rows(owner);
  purge_by_age(owner);
  owner_run(owner, text_format("SELECT tombstone_purge('t', '{\"all\": true}')"));
  check_purge(owner, INT64_MAX);
}
