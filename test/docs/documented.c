/* Fails if a function, table, option or setting that the extension has is missing from
 * the reference or from the SQL tests. Usage: documented EXTENSION REFERENCE TEST... */
#include "test/support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each of these is refused with a message that lists what is allowed. */
static const char *const probes[] = {"SELECT tombstone_enable_all('{\"?\":0}')",
                                     "SELECT tombstone_disable('t', '{\"?\":0}')",
                                     "SELECT tombstone_relate('t', 'id', 't', '{\"?\":0}')",
                                     "SELECT tombstone_sync('{\"?\":0}')",
                                     "SELECT tombstone_default('?')",
                                     "SELECT tombstone_set('?')",
                                     "SELECT tombstone_delete('t', 1, '{\"?\":0}')",
                                     "SELECT tombstone_hard_delete('t', 1, '{\"?\":0}')",
                                     "SELECT tombstone_restore('t', 1, '{\"?\":0}')",
                                     "SELECT tombstone_undo(1, '{\"?\":0}')",
                                     "SELECT tombstone_purge('t', '{\"?\":0}')",
                                     "SELECT tombstone_erase('t', 1, '{\"?\":0}')",
                                     "SELECT tombstone_anonymize('t', 1, '{}', '{\"?\":0}')"};

static const char objects[] =
    "SELECT name FROM (SELECT name FROM pragma_function_list UNION SELECT name FROM"
    " pragma_module_list UNION SELECT name FROM sqlite_master) WHERE name GLOB 'tombstone_*'";

static _Noreturn void die(const char *what, const char *why) {
  printf("FAILED: %s: %s\n", what, why);
  exit(EXIT_FAILURE);
}

static char *read_files(char **paths, int count) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (int i = 0; i < count; i++) {
    FILE *file = fopen(paths[i], "rb");
    if (!file) die(paths[i], "cannot open");
    char buffer[4096];
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0;) {
      sqlite3_str_append(text, buffer, (int)size);
    }
    if (ferror(file) || fclose(file)) die(paths[i], "cannot read");
  }
  return text_finish(text);
}

static int add_object(void *list, int count, char **values, char **names) {
  (void)count, (void)names;
  text_list_take(list, text_format("%s", values[0]));
  return 0;
}

static void add_options(sqlite3 *db, const char *probe, TextList *options) {
  static const char marker[] = "allowed here: ";
  const char *list =
      sqlite3_exec(db, probe, NULL, NULL, NULL) ? strstr(sqlite3_errmsg(db), marker) : NULL;
  if (!list) die(probe, sqlite3_errmsg(db));
  for (list += strlen(marker); *list; list += strspn(list, ", ")) {
    size_t length = strcspn(list, ",");
    text_list_take(options, text_format("%.*s", (int)length, list));
    list += length;
  }
}

/* Whether the name stands in the text, after one of `before` and before one of `after`. */
static bool mentions(const char *text, const char *name, const char *before, const char *after) {
  for (const char *at = text; (at = strstr(at + 1, name)) != NULL;) {
    if (strchr(before, at[-1]) && strchr(after, at[strlen(name)])) return true;
  }
  return false;
}

int main(int argc, char **argv) {
  sqlite3 *db = NULL;
  TextList names = {0};
  if (argc < 4) die("usage", "documented EXTENSION REFERENCE TEST...");
  if (sqlite3_open(":memory:", &db) || sqlite3_enable_load_extension(db, 1) ||
      sqlite3_load_extension(db, argv[1], NULL, NULL) ||
      sqlite3_exec(db, "CREATE TABLE t(id INTEGER PRIMARY KEY); SELECT tombstone_enable('t')", NULL,
                   NULL, NULL) ||
      sqlite3_exec(db, objects, add_object, &names, NULL) || !names.count) {
    die(argv[1], sqlite3_errmsg(db));
  }
  size_t object_count = names.count;
  for (size_t i = 0; i < COUNT_OF(probes); i++) {
    add_options(db, probes[i], &names);
  }
  char *reference = read_files(argv + 2, 1);
  char *tests = read_files(argv + 3, argc - 3);
  size_t failed = 0;
  for (size_t i = 0; i < names.count; i++) {
    const char *name = names.items[i];
    bool documented = mentions(reference, name, "`", "`(");
    bool tested = i < object_count ? mentions(tests, name, " (", "( )\n")
                                   : mentions(tests, name, "\"'", "\"'");
    if (!documented) printf("FAILED: %s is not in the reference\n", name);
    if (!tested) printf("FAILED: %s has no test\n", name);
    failed += !documented || !tested;
  }
  printf("%zu passed, %zu failed\n", names.count - failed, failed);
  sqlite3_free(reference);
  sqlite3_free(tests);
  text_list_clear(&names);
  return sqlite3_close(db) || failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
