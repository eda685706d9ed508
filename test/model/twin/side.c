/* One connection of a round, and what it answers. */
#include "test/model/twin/side.h"

#include "test/model/common/rows.h"
#include "test/model/common/stray_lock.h"
#include "test/support/database.h"

static void check(Side *side, sqlite3 *db, int rc) {
  if (rc != SQLITE_OK && !side->trouble) side->trouble = text_format("%s", sqlite3_errmsg(db));
}

static bool is_twin(Role role) {
  return role == ROLE_TWIN || role == ROLE_TWIN_WITH_TRIGGERS;
}

static sqlite3 *connect_to(Side *side, Role role, const char *extension) {
  const char *uri = is_twin(role) ? "file:/twin?vfs=memdb" : "file:/marked?vfs=memdb";
  const OpenOptions options = {.extension = extension};
  return side->trouble ? NULL : database_open(uri, &options, &side->trouble);
}

static void run_all(Side *side, sqlite3 *db, const TextList *statements) {
  for (size_t i = 0; i < statements->count && !side->trouble; i++)
    check(side, db, database_run(db, "%s", statements->items[i]));
}

static bool has_table(Side *side, sqlite3 *db, int table) {
  sqlite3_int64 found = 0;
  check(side, db,
        database_integer(db, &found, "SELECT 1 FROM sqlite_schema WHERE name = 't%d'", table));
  return found;
}

static void add_idle_triggers(Side *side, sqlite3 *db, int table) {
  static const char *const events[] = {"INSERT", "UPDATE", "DELETE"};
  for (size_t i = 0; i < COUNT_OF(events); i++) {
    check(side, db,
          database_run(db, "CREATE TRIGGER idle_t%d_%s BEFORE %s ON t%d BEGIN SELECT 1; END", table,
                       events[i], events[i], table));
  }
}

static void create_database(Side *side, sqlite3 *db, Role role, const Scenario *scenario) {
  check(side, db, database_run(db, "%s", CREATE_UNMARKED));
  run_all(side, db, &scenario->before_marking);
  if (role == ROLE_MARKED) check(side, db, database_run(db, "%s", MARK_TABLES));
  for (int table = 0; role == ROLE_TWIN_WITH_TRIGGERS && table < MAX_TABLES; table++) {
    if (has_table(side, db, table)) add_idle_triggers(side, db, table);
  }
  run_all(side, db, &scenario->after_marking);
  if (role == ROLE_MARKED && scenario->syncs) check(side, db, database_run(db, SYNC));
}

static void prepare(Side *side, sqlite3_stmt **statement, char *sql) {
  check(side, side->db, sqlite3_prepare_v2(side->db, sql, -1, statement, NULL));
  sqlite3_free(sql);
}

static void prepare_queries(Side *side, Role role, const Schema *schema) {
  for (int i = 0; i < schema->table_count; i++) {
    if (!has_table(side, side->db, i)) continue;
    const char *source = schema->tables[i].without_rowid ? ", " KEPT_COLUMNS " FROM t%d"
                                                         : ", " KEPT_COLUMNS ", rowid FROM t%d";
    char *from = text_format(role == ROLE_TRASH_READER ? " FROM t%d_trash" : source, i);
    prepare(side, &side->tables[i], text_format("SELECT 't%d', " COLUMNS "%z", i, from));
  }
  prepare(side, &side->audit, text_format("SELECT seen FROM audit ORDER BY rowid"));
}

Side side_open(Role role, const Scenario *scenario, const Options *options) {
  Side side = {0};
  const char *extension = is_twin(role) ? NULL : options->settings.extension;
  sqlite3 *creator = role == ROLE_TRASH_READER ? NULL : connect_to(&side, role, extension);
  if (creator) create_database(&side, creator, role, scenario);
  /* A database in memory lasts while any connection has it open. */
  side.db =
      connect_to(&side, role, role == ROLE_MARKED && !scenario->loads_extension ? NULL : extension);
  check(&side, creator, sqlite3_close(creator));
  if (!side.db) return side;
  check(&side, side.db, database_run(side.db, "%s", ENFORCE_KEYS));
  prepare_queries(&side, role, &scenario->schema);
  return side;
}

void side_read_tables(Side *side, TextList *rows) {
  for (int i = 0; i < MAX_TABLES; i++) {
    if (side->tables[i]) check(side, side->db, rows_read(side->tables[i], rows));
  }
  text_list_sort(rows);
}

bool side_has_orphans(Side *side) {
  sqlite3_int64 count = 0;
  check(side, side->db,
        database_integer(side->db, &count, "SELECT count(*) FROM pragma_foreign_key_check"));
  return count > 0;
}

bool side_is_corrupt(Side *side) {
  sqlite3_int64 sound = 0;
  int rc = database_integer(side->db, &sound,
                            "SELECT integrity_check = 'ok' FROM pragma_integrity_check");
  if (rc != SQLITE_CORRUPT) check(side, side->db, rc);
  return !sound;
}

void side_sync(Side *side) {
  check(side, side->db, database_run(side->db, SYNC));
}

Bookmark side_bookmark(Side *side) {
  static const char query[] =
      "SELECT 'UPDATE clock SET now = ' || now FROM clock UNION ALL"
      " SELECT 'DELETE FROM audit WHERE rowid > ' || ifnull(max(rowid), 0) FROM audit UNION ALL"
      " SELECT 'DELETE FROM sqlite_sequence WHERE name GLOB ''t[0-9]''' UNION ALL"
      " SELECT printf('INSERT INTO sqlite_sequence VALUES (%Q, %d)', name, seq)"
      " FROM sqlite_sequence WHERE name GLOB 't[0-9]'";
  Bookmark bookmark = {.last_rowid = sqlite3_last_insert_rowid(side->db)};
  check(side, side->db, database_texts(side->db, &bookmark.statements, "%s", query));
  return bookmark;
}

void side_rewind(Side *side, Bookmark *bookmark) {
  run_all(side, side->db, &bookmark->statements);
  sqlite3_set_last_insert_rowid(side->db, bookmark->last_rowid);
  text_list_clear(&bookmark->statements);
}

Outcome side_run(Side *side, const char *sql) {
  Outcome outcome = {0};
  sqlite3_stmt *statement = NULL;
  int rc = sqlite3_prepare_v2(side->db, sql, -1, &statement, NULL);
  if (rc == SQLITE_OK) rc = rows_read(statement, &outcome.returned);
  outcome.code = rc == SQLITE_OK ? SQLITE_OK : sqlite3_extended_errcode(side->db);
  outcome.message = text_format("%s", rc == SQLITE_OK ? "" : sqlite3_errmsg(side->db));
  check(side, side->db, sqlite3_finalize(statement));
  outcome.changes = sqlite3_changes(side->db);
  outcome.last_rowid = sqlite3_last_insert_rowid(side->db);
  outcome.in_transaction = !sqlite3_get_autocommit(side->db);
  if (rc != SQLITE_OK) check(side, side->db, stray_lock_release(side->db));
  /* SQLite promises no order for RETURNING. */
  text_list_sort(&outcome.returned);
  side_read_tables(side, &outcome.rows);
  check(side, side->db, rows_read(side->audit, &outcome.audit));
  return outcome;
}

void side_close(Side *side) {
  for (int i = 0; i < MAX_TABLES; i++)
    check(side, side->db, sqlite3_finalize(side->tables[i]));
  check(side, side->db, sqlite3_finalize(side->audit));
  check(side, side->db, sqlite3_close(side->db));
}

void outcome_clear(Outcome *outcome) {
  sqlite3_free(outcome->message);
  text_list_clear(&outcome->returned);
  text_list_clear(&outcome->rows);
  text_list_clear(&outcome->audit);
}
