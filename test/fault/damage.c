/* Edits our stored tables by hand, one column or JSON member at a time, and then uses the file.
 * Every call must work or give a message of ours. None may run SQL from the file, or touch a table
 * that it has nothing to do with. share=N makes only every Nth edit, and seed=N picks them. */
#include "test/fault/common/blog.h"
#include "test/support/random.h"

#include <string.h>

#define BLOG_FILE "blog.db"
#define DAMAGED_FILE "damaged.db"

static const char history[] =
    "CREATE TABLE bystander(id INTEGER PRIMARY KEY, a); INSERT INTO bystander VALUES (1, 'here');"
    "SELECT tombstone_default('retention', '1 year'), tombstone_enable('accounts');"
    "SELECT tombstone_relate('journal', 'entry', 'users', '{\"on_delete\": \"hard\","
    "  \"name\": \"diary\", \"parent_columns\": [\"id\"], \"match\": {\"entry\": 1}}');"
    "SELECT tombstone_delete('users', 1, '{\"reason\": \"spam\", \"skip\": [\"diary\"]}');"
    "SELECT tombstone_delete('users', 1, '{\"restamp\": true}');"
    "SELECT tombstone_delete('comments', 3, '{\"reason\": \"rude\"}');"
    "SELECT tombstone_delete('posts', 4); SELECT tombstone_delete('posts', 5)";

static const char *const uses[] = {
    "SELECT *, _key, _deleted_at, _reason FROM comments_all",
    "SELECT *, _deletion FROM tags_trash",
    "SELECT * FROM tombstone_tables, tombstone_relations",
    "SELECT * FROM tombstone_doctor",
    "SELECT tombstone_undo()",
    "SELECT tombstone_restore('users', 1)",
    "SELECT tombstone_delete('users', 4)",
    "SELECT tombstone_sync()",
    "DELETE FROM posts_live WHERE id = 6",
    "SELECT tombstone_erase('comments', 3)",
    "SELECT tombstone_purge(NULL, '{\"older_than\": \"0 days\"}')",
    "SELECT tombstone_disable('comments', '{\"deleted\": \"purge\"}')",
};

/* As SQL. The text ones break out of a number, a string, a name or a list. */
static const char *const poisons[] = {"NULL",
                                      "-1",
                                      "2",
                                      "9223372036854775807",
                                      "1e300",
                                      "x'00ff'",
                                      "''",
                                      "'bystander'",
                                      "'injected()'",
                                      "''' || injected() || '''",
                                      "'id\" + injected() + \"id'",
                                      "'1) OR injected() OR (1'",
                                      "json('[]')",
                                      "json('[null, [1], \"id\"]')",
                                      "json('{}')"};

static void injected(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc, (void)argv;
  expect(false, "SQL from a stored table has run");
  sqlite3_result_int(context, 0);
}

static void use_damaged_file(void) {
  sqlite3 *db = open_plain(DAMAGED_FILE);
  insist(sqlite3_create_function(db, "injected", 0, SQLITE_UTF8 | SQLITE_INNOCUOUS, NULL, injected,
                                 NULL, NULL) == SQLITE_OK,
         "creating a function");
  must_run(db, "PRAGMA synchronous = OFF");
  char *error = NULL;
  bool loaded = load_extension(db, &error) == SQLITE_OK;
  expect(loaded || (error && strstr(error, "tombstone: ")), "loading gives %Q", error);
  sqlite3_free(error);
  for (size_t i = 0; i < COUNT_OF(uses) && loaded; i++) {
    int rc = database_run(db, "%s", uses[i]);
    if (rc == SQLITE_OK) continue;
    const char *message = sqlite3_errmsg(db);
    /* A virtual table cannot exist unless its table's record can be read. */
    bool is_clear = strstr(message, "tombstone: ") == message ||
                    (strstr(message, "no such table") == message && !strstr(uses[i], "tombstone"));
    expect(is_clear && !strstr(message, "syntax error") && !strstr(message, "unrecognized token"),
           "%s: [%d] %s", uses[i], rc, message);
    expect(sqlite3_get_autocommit(db), "%s leaves a transaction open", uses[i]);
  }
  expect_answer(db, "SELECT a FROM bystander", "here");
  expect_answer(db, "SELECT name FROM pragma_table_info('bystander')", "id,a");
  expect_answer(db, "PRAGMA integrity_check", "ok");
  expect_closes(db);
}

static void try_edit(const char *edit) {
  copy_database(BLOG_FILE, DAMAGED_FILE);
  sqlite3 *db = open_plain(DAMAGED_FILE);
  int rc = database_run(db, "PRAGMA synchronous = OFF; PRAGMA legacy_alter_table = ON; %s", edit);
  insist(sqlite3_close(db) == SQLITE_OK, "closing");
  /* SQLite itself refuses some values, such as text for a rowid. */
  if (rc == SQLITE_MISMATCH || rc == SQLITE_CONSTRAINT) return;
  test_begin("%s", edit);
  if (expect(rc == SQLITE_OK, "the edit fails with %d", rc)) use_damaged_file();
}

static void add_edits(sqlite3 *db, TextList *edits, const char *query, const char *poison) {
  insist(database_texts(db, edits, query, poison) == SQLITE_OK, sqlite3_errmsg(db));
}

static TextList list_edits(sqlite3 *db) {
  TextList edits = {0};
  must_run(
      db,
      "CREATE TEMP VIEW ours AS SELECT name AS t FROM sqlite_master"
      "  WHERE type = 'table' AND name GLOB '*tombstone_*';"
      "CREATE TEMP VIEW documents(t, c, row, json) AS"
      "  SELECT '_tombstone_meta', 'value', 'name = ' || quote(name), value FROM _tombstone_meta"
      "    WHERE name = 'defaults' OR name GLOB 'relation *'"
      "  UNION SELECT '_tombstone_tables', column1, 'id = ' || id, CASE column1"
      "    WHEN 'options' THEN options WHEN 'stamp' THEN stamp WHEN 'key' THEN key"
      "    ELSE columns END"
      "    FROM _tombstone_tables, (VALUES ('options'), ('stamp'), ('key'), ('columns'))");
  add_edits(db, &edits,
            "SELECT column1 || t FROM ours, (VALUES ('DROP TABLE '), ('DELETE FROM '))"
            " UNION ALL SELECT 'DROP TABLE ' || t || '; CREATE TABLE ' || t || '(other)' FROM ours",
            NULL);
  for (size_t i = 0; i < COUNT_OF(poisons); i++) {
    add_edits(db, &edits,
              "SELECT printf('UPDATE OR IGNORE %%s SET \"%%w\" = %%s', t, name, %Q)"
              " FROM ours, pragma_table_info(t)",
              poisons[i]);
    add_edits(db, &edits,
              "SELECT printf('UPDATE %%s SET %%s = json_set(%%s, %%Q, %%s) WHERE %%s',"
              "  t, c, c, fullkey, %Q, max(row))"
              " FROM documents d, json_tree(d.json) WHERE fullkey <> '$' GROUP BY t, c, fullkey",
              strchr(poisons[i], 'x') == poisons[i] ? "char(1)" : poisons[i]);
  }
  return edits;
}

int main(int argc, char **argv) {
  workspace_enter(argc, argv);
  blog_create_file(BLOG_FILE, "", 3);
  sqlite3 *db = open_loaded(BLOG_FILE);
  must_run(db, history);
  TextList edits = list_edits(db);
  insist(sqlite3_close(db) == SQLITE_OK, "closing");

  test_begin("without damage");
  copy_database(BLOG_FILE, DAMAGED_FILE);
  db = open_loaded(DAMAGED_FILE);
  for (size_t i = 0; i < COUNT_OF(uses); i++) {
    expect_ok(db, uses[i]);
  }
  expect_closes(db);

  Random random = {(uint64_t)argument_number("seed", 1)};
  size_t share = (size_t)argument_number("share", 1);
  for (size_t i = 0; i < edits.count; i++) {
    if (share <= 1 || random_below(&random, share) == 0) try_edit(edits.items[i]);
  }
  text_list_clear(&edits);
  return tests_report();
}
