/* Table definitions. The input is split into tokens; then it is run as what follows
 * "CREATE TABLE t(", and the table's unique constraints are narrowed to live rows and put back. */
#include "test/fuzz/harness.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

#include <stdlib.h>

#define SCHEMA_TEXT "SELECT group_concat(sql) FROM sqlite_master"

/* What SQLite makes of the definition, less our column and the names of indexes. */
#define MEANING                                                                                    \
  "SELECT group_concat(line, char(10)) FROM ("                                                     \
  " SELECT printf('%s %s %d %s %d %d', name, type, \"notnull\", dflt_value, pk, hidden) AS line"   \
  " FROM pragma_table_xinfo('t') WHERE name <> 'deleted_at' COLLATE NOCASE"                        \
  " UNION SELECT printf('unique %d %s', partial, (SELECT group_concat(cid || upper(coll))"         \
  "  FROM pragma_index_xinfo(i.name) WHERE key)) FROM pragma_index_list('t') i WHERE \"unique\""   \
  " ORDER BY 1)"

static void try_tokens(const char *text) {
  Task task = {0};
  const char *end = text + strlen(text);
  for (Token token = token_at(text); token_kind(token) != TOKEN_END; token = token_next(token)) {
    require(text <= token.start && token.start < token_end(token) && token_end(token) <= end,
            "tokens follow each other within the text", token.start);
    require(strlen(token_name(&task, token)) <= (size_t)(token_end(token) - token.start),
            "a name is no longer than its token", token.start);
    require(token_skip(token).start >= token_end(token), "skipping moves on", token.start);
    text = token_end(token);
  }
  task_end(&task);
}

/* Keeps the input from opening files or running queries of its own. */
static int allow_definitions(void *unused, int action, const char *first, const char *second,
                             const char *database, const char *trigger) {
  (void)unused, (void)second, (void)database, (void)trigger;
  bool writes = action == SQLITE_INSERT || action == SQLITE_UPDATE;
  bool defines = action == SQLITE_CREATE_TABLE || action == SQLITE_CREATE_INDEX ||
                 action == SQLITE_REINDEX || action == SQLITE_READ || action == SQLITE_FUNCTION;
  return defines || (writes && same_name(first, "sqlite_master")) ? SQLITE_OK : SQLITE_DENY;
}

static bool define(sqlite3 *db, const char *text) {
  char *sql = sqlite3_mprintf("CREATE TABLE t(%s", text);
  require(sql && sqlite3_set_authorizer(db, allow_definitions, NULL) == SQLITE_OK, "memory", NULL);
  int rc = sqlite3_exec(db, sql, NULL, NULL, NULL);
  sqlite3_free(sql);
  return rc == SQLITE_OK;
}

static void try_narrowing(Task *task) {
  const char *schema = query_text(task, SCHEMA_TEXT, NO_VALUES);
  const char *meaning = query_text(task, MEANING, NO_VALUES);
  query_run(task, "PRAGMA integrity_check", NO_VALUES);
  query_run(task, "EXPLAIN INSERT INTO t DEFAULT VALUES", NO_VALUES);
  if (failed(task)) return; /* SQLite cannot use the table either. */
  sqlite3 *db = task->db->handle;
  if (sqlite3_exec(db, "SELECT tombstone_enable('t', '{\"unique\": \"live\"}')", NULL, NULL,
                   NULL) != SQLITE_OK) {
    const char *message = copy_text(task, sqlite3_errmsg(db));
    require(has_prefix(message, "tombstone: ") && !text_contains(message, "syntax error") &&
                !text_contains(message, "unrecognized token") &&
                !text_contains(message, "incomplete input"),
            "a refusal of ours, not broken SQL", message);
    require(same_text(schema, query_text(task, SCHEMA_TEXT, NO_VALUES)), "nothing changed", schema);
    return;
  }
  must_run(db, "SELECT * FROM t_all; SELECT tombstone_disable('t')");
  const char *after = query_text(task, MEANING, NO_VALUES);
  require(meaning == after || same_text(meaning, after), meaning, after);
  const char *verdict = query_text(task, "PRAGMA integrity_check", NO_VALUES);
  require(same_text(verdict, "ok"), "the file is sound", verdict);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = input_text(data, size);
  try_tokens(text);
  sqlite3 *db = open_plain();
  if (define(db, text)) {
    require(sqlite3_set_authorizer(db, NULL, NULL) == SQLITE_OK, "the authorizer goes", NULL);
    Task task = {.db = &load_into(db)->db};
    try_narrowing(&task);
    task_end(&task);
  }
  require(sqlite3_close(db) == SQLITE_OK, "the connection closes", NULL);
  free(text);
  return 0;
}
