#include "test/model/common/rehearsal.h"

#include "test/model/common/rows.h"
#include "test/support/database.h"

#include <string.h>

static void fail(Rehearsal *rehearsal, const char *failure, char *detail) {
  if (rehearsal->failure) {
    sqlite3_free(detail);
    return;
  }
  rehearsal->failure = text_format("%s", failure);
  rehearsal->detail = detail;
}

static void check(Rehearsal *rehearsal, int rc, const char *failure) {
  if (rc == SQLITE_OK) return;
  const char *message = sqlite3_errmsg(rehearsal->db);
  /* Numbers tell only one case from another. */
  char *kind = text_format("%s: %.*s", failure, (int)strcspn(message, "0123456789"), message);
  fail(rehearsal, kind, text_format("%s", message));
  sqlite3_free(kind);
}

/* Frees `sql`. */
static sqlite3_int64 ask(Rehearsal *rehearsal, char *sql) {
  sqlite3_int64 value = 0;
  check(rehearsal, database_integer(rehearsal->db, &value, "%s", sql), "a query fails");
  sqlite3_free(sql);
  return value;
}

/* `sql` is an expression over sqlite_schema, for each name that matches the GLOB `pattern`. */
static TextList for_each_name(Rehearsal *rehearsal, const char *pattern, const char *sql) {
  TextList statements = {0};
  check(rehearsal,
        database_texts(rehearsal->db, &statements,
                       "SELECT %s FROM sqlite_schema WHERE name GLOB %Q", sql, pattern),
        "a query fails");
  return statements;
}

static void add_rows(Rehearsal *rehearsal, TextList *rows, TextList queries) {
  for (size_t i = 0; i < queries.count; i++) {
    sqlite3_stmt *query = NULL;
    int rc = sqlite3_prepare_v2(rehearsal->db, queries.items[i], -1, &query, NULL);
    check(rehearsal, rc == SQLITE_OK ? rows_read(query, rows) : rc, "a query fails");
    check(rehearsal, sqlite3_finalize(query), "a query fails");
  }
  text_list_clear(&queries);
}

static TextList read_tables(Rehearsal *rehearsal) {
  static const char table[] =
      "printf('SELECT %Q, *%s FROM %s', name, iif(sql GLOB '*WITHOUT ROWID', '', ', rowid'), name)";
  static const char index[] = "printf('SELECT %Q, * FROM %s', name, name)";
  TextList rows = {0};
  add_rows(rehearsal, &rows, for_each_name(rehearsal, "t[0-9]", table));
  add_rows(rehearsal, &rows, for_each_name(rehearsal, "search[0-9]", index));
  text_list_sort(&rows);
  return rows;
}

static bool has_unmet_rows(Rehearsal *rehearsal) {
  TextList rows = {0};
  add_rows(rehearsal, &rows, for_each_name(rehearsal, "unmet*", "'SELECT 1 FROM ' || name"));
  bool found = rows.count > 0;
  text_list_clear(&rows);
  return found;
}

/* UNDO_SINCE must be able to tell the rehearsal's actions from older ones. */
static void await_next_millisecond(Rehearsal *rehearsal) {
  while (ask(rehearsal, text_format("SELECT at = strftime('%%Y-%%m-%%dT%%H:%%M:%%fZ')"
                                    " FROM tombstone_log ORDER BY id DESC")))
    sqlite3_sleep(1);
}

static sqlite3_int64 actions_since(Rehearsal *rehearsal, const Snapshot *snapshot) {
  return ask(rehearsal,
             text_format("SELECT count(*) FROM tombstone_actions WHERE id > %lld AND held",
                         snapshot->last_action));
}

static void remember(Rehearsal *rehearsal) {
  if (rehearsal->depth == 0) await_next_millisecond(rehearsal);
  Snapshot *snapshot = &rehearsal->snapshots[rehearsal->depth++];
  snapshot->rows = read_tables(rehearsal);
  snapshot->last_action = ask(rehearsal, text_format("SELECT max(id) FROM tombstone_actions"));
  snapshot->left_out = has_unmet_rows(rehearsal);
}

/* Rehearsals that were inside this one have been undone, and their actions hold nothing. */
static void expect_one_action(Rehearsal *rehearsal) {
  sqlite3_int64 count = actions_since(rehearsal, &rehearsal->snapshots[rehearsal->depth - 1]);
  if (count > 1) fail(rehearsal, "it is not one action", text_format("but %lld", count));
}

static void compare_tables(Rehearsal *rehearsal, const Snapshot *snapshot, const char *failure) {
  TextList rows = read_tables(rehearsal);
  if (!text_list_equal(&snapshot->rows, &rows)) {
    fail(rehearsal, failure,
         text_format("only before:%z\n-- only after: %z", rows_missing_from(&snapshot->rows, &rows),
                     rows_missing_from(&rows, &snapshot->rows)));
  }
  text_list_clear(&rows);
}

static void check_indexes(Rehearsal *rehearsal) {
  TextList checks = for_each_name(
      rehearsal, "search[0-9]",
      "printf('INSERT INTO %s(%s, rank) VALUES (''integrity-check'', 1)', name, name)");
  for (size_t i = 0; i < checks.count; i++)
    check(rehearsal, database_run(rehearsal->db, "%s", checks.items[i]), "an index is damaged");
  text_list_clear(&checks);
}

/* The result is the receipt's `changed`. */
static char *undo_query(Rehearsal *rehearsal, const Snapshot *snapshot, bool since) {
  if (!since) return text_format(UNDO_ACTION " ->> 'changed'");
  TextList time = {0};
  check(rehearsal,
        database_texts(rehearsal->db, &time,
                       "SELECT ifnull(min(at), '') FROM tombstone_actions WHERE id > %lld",
                       snapshot->last_action),
        "a query fails");
  char *sql =
      text_format("SELECT tombstone_undo_since(%Q) ->> 'changed'", time.count ? *time.items : "");
  text_list_clear(&time);
  return sql;
}

static void undo(Rehearsal *rehearsal, const Snapshot *snapshot, bool since) {
  sqlite3_int64 actions = actions_since(rehearsal, snapshot);
  if (actions == 0) {
    compare_tables(rehearsal, snapshot, "rows changed without an action");
    return;
  }
  TextList changed = {0};
  char *sql = undo_query(rehearsal, snapshot, since);
  check(rehearsal, database_texts(rehearsal->db, &changed, "%s", sql), "the undo is refused");
  sqlite3_free(sql);
  bool listed = changed.count != 1 || !text_equal(*changed.items, "[]");
  compare_tables(rehearsal, snapshot,
                 listed ? "the undo is not exact, and says so" : "the undo is not exact");
  if (listed && changed.count)
    fail(rehearsal, "an exact undo lists changes", text_format("%s", *changed.items));
  text_list_clear(&changed);
  if (actions_since(rehearsal, snapshot))
    fail(rehearsal, "an undone action holds rows", text_format("see tombstone_actions"));
  check_indexes(rehearsal);
  rehearsal->undone += (long)actions;
}

static void forget_down_to(Rehearsal *rehearsal, int depth) {
  while (rehearsal->depth > depth)
    text_list_clear(&rehearsal->snapshots[--rehearsal->depth].rows);
}

bool rehearsal_takes(const char *step) {
  return text_equal(step, REMEMBER) || text_equal(step, UNDO_ACTION) ||
         text_equal(step, UNDO_SINCE);
}

bool rehearsal_step(Rehearsal *rehearsal, const char *step) {
  bool remembers = text_equal(step, REMEMBER);
  if (rehearsal->depth == (remembers ? MAX_NESTED_REHEARSALS : 0)) return false;
  if (rehearsal->depth > 0) expect_one_action(rehearsal);
  if (remembers) {
    remember(rehearsal);
    return true;
  }
  bool since = text_equal(step, UNDO_SINCE);
  int depth = since ? 0 : rehearsal->depth - 1;
  undo(rehearsal, &rehearsal->snapshots[depth], since);
  forget_down_to(rehearsal, depth);
  return true;
}

bool rehearsal_is_left_out(const Rehearsal *rehearsal) {
  return rehearsal->depth > 0 && rehearsal->snapshots[rehearsal->depth - 1].left_out;
}

void rehearsal_clear(Rehearsal *rehearsal) {
  forget_down_to(rehearsal, 0);
  sqlite3_free(rehearsal->failure);
  sqlite3_free(rehearsal->detail);
}
