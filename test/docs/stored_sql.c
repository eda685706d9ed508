/* Prints a Markdown page with its listing of the stored SQL made anew. It runs the SQL block after
 * SCHEMA_MARK, and fills the one after LISTING_MARK with all that has Tombstone's name in
 * sqlite_schema. Usage: stored-sql EXTENSION <PAGE */
#include "test/support/database.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPENING_FENCE "\n```sql\n"
#define CLOSING_FENCE "```\n"
#define SCHEMA_MARK "<!-- the schema of the listing -->"
#define LISTING_MARK "<!-- written by make update-stored-sql -->"

static const char stored_sql[] =
    "SELECT sql FROM sqlite_schema WHERE name GLOB '*tombstone_*' AND sql NOT NULL ORDER BY rowid";

typedef struct {
  const char *start, *end;
} Block;

static _Noreturn void die(const char *what, const char *why) {
  (void)fprintf(stderr, "FAILED: %s: %s\n", what, why);
  exit(EXIT_FAILURE);
}

static char *read_page(void) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  char buffer[BUFSIZ];
  for (size_t size; (size = fread(buffer, 1, sizeof buffer, stdin)) > 0;) {
    sqlite3_str_append(text, buffer, (int)size);
  }
  if (ferror(stdin)) die("the page", "cannot read");
  return text_finish(text);
}

static Block block_after(const char *page, const char *mark) {
  const char *at = strstr(page, mark);
  const char *opening = at ? strstr(at, OPENING_FENCE) : NULL;
  const char *start = opening ? opening + strlen(OPENING_FENCE) : NULL;
  const char *end = start ? strstr(start, CLOSING_FENCE) : NULL;
  if (!end) die(mark, "the page has no SQL block after this");
  return (Block){start, end};
}

int main(int argc, char **argv) {
  if (argc != 2) die("usage", "stored-sql EXTENSION <PAGE");
  char *page = read_page();
  Block schema = block_after(page, SCHEMA_MARK);
  Block listing = block_after(page, LISTING_MARK);

  char *error = NULL;
  sqlite3 *db = database_open(":memory:", &(OpenOptions){.extension = argv[1]}, &error);
  if (!db) die(argv[1], error);
  TextList statements = {0};
  if (database_run(db, "%.*s", (int)(schema.end - schema.start), schema.start) ||
      database_texts(db, &statements, "%s", stored_sql)) {
    die(SCHEMA_MARK, sqlite3_errmsg(db));
  }

  printf("%.*s", (int)(listing.start - page), page);
  for (size_t i = 0; i < statements.count; i++) {
    printf("%s;\n", statements.items[i]);
  }
  printf("%s", listing.end);
  text_list_clear(&statements);
  sqlite3_free(page);
  return sqlite3_close(db) || fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
