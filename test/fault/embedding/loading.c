/* The ways to load the extension, and the functions of ext/tombstone.h. */
#include "test/fault/embedding/embedding.h"

#include "ext/tombstone.h"

#define SQLITE_CORE /* for the table of routines, without the macros that call through it */
#include <dlfcn.h>
#include <sqlite3ext.h>
#include <string.h>

static struct {
  int (*init)(sqlite3 *, char **, const sqlite3_api_routines *);
  void *(*guard)(sqlite3 *);
  int (*authorize)(void *, int, const char *, const char *, const char *, const char *);
} exported;

/* They fail to compile if the header's types are not the ones above. */
_Static_assert(sizeof(exported.init == sqlite3_tombstone_init), "init");
_Static_assert(sizeof(exported.guard == sqlite3_tombstone_guard), "guard");
_Static_assert(sizeof(exported.authorize == sqlite3_tombstone_authorize), "authorize");

static void find_export(void *library, const char *name, void *function) {
  void *symbol = dlsym(library, name);
  insist(symbol, name);
  memcpy(function, &symbol, sizeof symbol);
}

static void test_auto_extension(void) {
  test_begin("sqlite3_auto_extension");
  copy_database(BLOG_FILE, COPY_FILE);
  insist(sqlite3_auto_extension((void (*)(void))exported.init) == SQLITE_OK, "registering");
  sqlite3 *db = open_plain(COPY_FILE);
  expect_error(db, "DELETE FROM posts", SQLITE_AUTH, "not authorized");
  expect_blog_works(db);

  test_begin("sqlite3_auto_extension, while another connection keeps the file locked");
  must_run(db, "BEGIN EXCLUSIVE");
  sqlite3 *late = NULL;
  expect(sqlite3_open(COPY_FILE, &late) == SQLITE_BUSY, "it opens without its tables");
  expect_closes(late);
  expect_closes(db);

  test_begin("sqlite3_auto_extension leaves a new file's settings open");
  remove_database(COPY_FILE);
  db = open_plain(COPY_FILE);
  expect_ok(db,
            "PRAGMA page_size = 1024; PRAGMA auto_vacuum = FULL; PRAGMA encoding = 'UTF-16le';"
            "CREATE TABLE t(a); SELECT tombstone_enable('t')");
  expect_answer(db,
                "SELECT printf('%d %d %s', page_size, auto_vacuum, encoding)"
                " FROM pragma_page_size, pragma_auto_vacuum, pragma_encoding",
                "1024 1 UTF-16le");
  expect_closes(db);
  sqlite3_reset_auto_extension();
}

/* A writer that takes the lock just before one statement of the load, and holds it while the
 * loading connection sleeps once. */
static struct {
  sqlite3 *db;
  int statements_to_go;
} rival;

static int lock_before_statement(unsigned event, void *context, void *statement, void *sql) {
  (void)event, (void)context, (void)statement, (void)sql;
  if (rival.statements_to_go-- != 0) return 0;
  int rc = database_run(rival.db, "BEGIN EXCLUSIVE");
  expect(rc == SQLITE_OK || rc == SQLITE_BUSY, "the writer gets %d", rc);
  return 0;
}

static int unlock_while_asleep(sqlite3_vfs *vfs, int microseconds) {
  (void)vfs;
  if (!sqlite3_get_autocommit(rival.db)) expect_ok(rival.db, "COMMIT");
  return microseconds;
}

static void test_loading_beside_a_writer(void) {
  test_begin("loading without a busy timeout, with a writer getting in at each statement");
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3_vfs vfs = *sqlite3_vfs_find(NULL);
  vfs.zName = "unlocking";
  vfs.xSleep = unlock_while_asleep;
  rival.db = open_plain(COPY_FILE);
  insist(sqlite3_vfs_register(&vfs, 1) == SQLITE_OK, "registering the VFS");
  for (int point = 0; rival.statements_to_go <= 0 && !test_failed(); point++) {
    rival.statements_to_go = point;
    sqlite3 *db = open_plain(COPY_FILE);
    insist(sqlite3_trace_v2(db, SQLITE_TRACE_STMT, lock_before_statement, NULL) == SQLITE_OK,
           "tracing");
    expect(load_extension(db, NULL) == SQLITE_OK, "the load fails at statement %d", point);
    insist(sqlite3_trace_v2(db, 0, NULL, NULL) == SQLITE_OK, "tracing");
    unlock_while_asleep(&vfs, 0);
    expect_error(db, "DROP TABLE tags", SQLITE_AUTH, "not authorized");
    expect_ok(db, "SELECT * FROM posts_live");
    expect_closes(db);
  }
  insist(sqlite3_vfs_unregister(&vfs) == SQLITE_OK, "removing the VFS");
  expect_closes(rival.db);
}

static void test_loading_twice(void) {
  test_begin("loading twice");
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3 *db = open_loaded(COPY_FILE);
  void *guard = exported.guard(db);
  expect_ok(db, "SELECT tombstone_set('actor', 'ada')");
  insist(sqlite3_set_authorizer(db, NULL, NULL) == SQLITE_OK, "removing the authorizer");
  expect_error(db, "DELETE FROM tags", SQLITE_CONSTRAINT, "tombstone: ");
  expect(load_extension(db, NULL) == SQLITE_OK, "the second load fails");
  expect(guard && exported.guard(db) == guard, "the guard is another");
  expect_answer(db, "SELECT tombstone_set('actor')", "ada");
  expect_error(db, "DELETE FROM tags", SQLITE_AUTH, "not authorized");
  expect_blog_works(db);
  expect_closes(db);
}

static int host_authorizer(void *guard, int action, const char *first, const char *second,
                           const char *database, const char *trigger) {
  int verdict = exported.authorize(guard, action, first, second, database, trigger);
  bool own_rule = action == SQLITE_INSERT && text_equal(first, "logins");
  return own_rule ? SQLITE_DENY : verdict;
}

static void test_chaining(void) {
  test_begin("chaining the authorizer");
  copy_database(BLOG_FILE, COPY_FILE);
  sqlite3 *db = open_plain(COPY_FILE);
  expect(exported.guard(db) == NULL, "a connection without the extension has a guard");
  insist(sqlite3_set_authorizer(db, host_authorizer, NULL) == SQLITE_OK &&
             sqlite3_enable_load_extension(db, 1) == SQLITE_OK &&
             sqlite3_load_extension(db, extension_path(), "sqlite3_tombstone_noauth_init", NULL) ==
                 SQLITE_OK,
         "loading");
  expect_error(db, "INSERT INTO logins VALUES (2, 1)", SQLITE_AUTH, "not authorized");
  expect_error(db, "DELETE FROM tags", SQLITE_CONSTRAINT, "tombstone: ");
  insist(sqlite3_set_authorizer(db, host_authorizer, exported.guard(db)) == SQLITE_OK, "chaining");
  expect_error(db, "INSERT INTO logins VALUES (2, 1)", SQLITE_AUTH, "not authorized");
  expect_error(db, "DROP TABLE tags", SQLITE_AUTH, "not authorized");
  expect_answer(db, "SELECT tombstone_last_denial() LIKE 'tombstone: DROP TABLE%tags%'", "1");
  expect_blog_works(db);
  expect_closes(db);
}

static sqlite3_api_routines old_api;

static int old_version_number(void) {
  return 3008007;
}

static const char *old_version(void) {
  return "3.8.7";
}

/* Calling a routine that came after 3.8.7 would crash, as it would there. */
static int init_as_old(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  memcpy(&old_api, api, offsetof(sqlite3_api_routines, value_dup));
  old_api.libversion_number = old_version_number;
  old_api.libversion = old_version;
  return exported.init(db, error, &old_api);
}

static void test_old_sqlite(void) {
  test_begin("a SQLite older than 3.38");
  insist(sqlite3_auto_extension((void (*)(void))init_as_old) == SQLITE_OK, "registering");
  sqlite3 *db = NULL;
  expect(sqlite3_open(BLOG_FILE, &db) == SQLITE_ERROR &&
             strstr(sqlite3_errmsg(db),
                    "tombstone: SQLite 3.38 or later is needed, and this is 3.8.7"),
         "it gives %Q", sqlite3_errmsg(db));
  expect_closes(db);
  sqlite3_reset_auto_extension();
}

void test_loading(void) {
  void *library = dlopen(extension_path(), RTLD_NOW);
  if (!library) give_up(dlerror());
  find_export(library, "sqlite3_tombstone_init", &exported.init);
  find_export(library, "sqlite3_tombstone_guard", &exported.guard);
  find_export(library, "sqlite3_tombstone_authorize", &exported.authorize);
  test_old_sqlite();
  test_auto_extension();
  test_loading_beside_a_writer();
  test_loading_twice();
  test_chaining();
  insist(dlclose(library) == 0, "dlclose");
}
