/* A cascade and its restore on ten times the rows, for the shapes that could turn quadratic. */
#include "test/bench/race.h"

enum { UNTYPED = 1 };

#define NUMBERS "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers)\n"

/* In each of these, deleting row 1 of `a` takes all $ROWS rows of `a` and `b`. */
#define TREE(key_type, indexes)                                                                    \
  "CREATE TABLE a(id INTEGER PRIMARY KEY, up " key_type                                            \
  " REFERENCES a ON DELETE CASCADE, note);"                                                        \
  "CREATE TABLE b(id INTEGER PRIMARY KEY, up " key_type                                            \
  " REFERENCES a ON DELETE CASCADE, note);" NUMBERS                                                \
  "INSERT INTO a SELECT n, iif(n > 1, 1, NULL), 'Row' FROM numbers LIMIT $ROWS / 10;" NUMBERS      \
  "INSERT INTO b SELECT n, (n + 8) / 9, 'Row' FROM numbers LIMIT $ROWS / 10 * 9;" indexes
#define CHAIN(key_type, indexes)                                                                   \
  "CREATE TABLE a(id INTEGER PRIMARY KEY, up " key_type                                            \
  " REFERENCES a ON DELETE CASCADE);\n"                                                            \
  "CREATE TABLE b(id INTEGER PRIMARY KEY, up INTEGER);\n" NUMBERS                                  \
  "INSERT INTO a SELECT n, nullif(n - 1, 0) FROM numbers LIMIT $ROWS;" indexes
#define CYCLE(key_type, indexes)                                                                   \
  "CREATE TABLE a(id INTEGER PRIMARY KEY, up " key_type                                            \
  " REFERENCES b ON DELETE CASCADE);\n"                                                            \
  "CREATE TABLE b(id INTEGER PRIMARY KEY, up " key_type                                            \
  " REFERENCES a ON DELETE CASCADE);\n"                                                            \
  "PRAGMA foreign_keys = OFF;\n" NUMBERS                                                           \
  "INSERT INTO a SELECT n, iif(n > 1, n - 1, $ROWS / 2) FROM numbers LIMIT $ROWS / 2;\n"           \
  "INSERT INTO b SELECT id, id FROM a;" indexes
/* The key of `b` starts with a column of its foreign key, which has one value in all rows. */
#define TENANT(key_type, indexes)                                                                  \
  "CREATE TABLE a(id INTEGER PRIMARY KEY, up INTEGER REFERENCES a ON DELETE CASCADE,"              \
  " tenant INTEGER, UNIQUE (tenant, id));\n"                                                       \
  "CREATE TABLE b(tenant INTEGER, id INTEGER, up " key_type                                        \
  ", note, PRIMARY KEY (tenant, id),"                                                              \
  " FOREIGN KEY (tenant, up) REFERENCES a(tenant, id) ON DELETE CASCADE) WITHOUT ROWID;\n" NUMBERS \
  "INSERT INTO a SELECT n, iif(n > 1, 1, NULL), 1 FROM numbers LIMIT $ROWS / 2;\n"                 \
  "INSERT INTO b SELECT 1, id, id, 'Row' FROM a;" indexes
#define TENANT_INDEXES "CREATE INDEX a_up ON a(up); CREATE INDEX b_up ON b(tenant, up);"
#define INDEXES "CREATE INDEX a_up ON a(up); CREATE INDEX b_up ON b(up);"

static const Dataset shapes[] = {{.name = "tree", .sql = TREE("INTEGER", INDEXES)},
                                 [UNTYPED] = {.name = "untyped tree", .sql = TREE("", INDEXES)},
                                 {.name = "unindexed tree", .sql = TREE("INTEGER", "")},
                                 {.name = "chain", .sql = CHAIN("INTEGER", INDEXES)},
                                 {.name = "untyped chain", .sql = CHAIN("", INDEXES)},
                                 {.name = "unindexed chain", .sql = CHAIN("INTEGER", "")},
                                 {.name = "cycle", .sql = CYCLE("INTEGER", INDEXES)},
                                 {.name = "untyped cycle", .sql = CYCLE("", INDEXES)},
                                 {.name = "unindexed cycle", .sql = CYCLE("INTEGER", "")},
                                 {.name = "tenant", .sql = TENANT("INTEGER", TENANT_INDEXES)},
                                 {.name = "untyped tenant", .sql = TENANT("", TENANT_INDEXES)},
                                 {.name = "unindexed tenant", .sql = TENANT("INTEGER", "")}};

/* The same share of the rows must be live, and the same share deleted, at either size. */
static const char shares[] =
    "SELECT ((SELECT count(*) FROM a_live) + (SELECT count(*) FROM b_live)) * 1.0 / $ROWS,\n"
    "  ((SELECT count(*) FROM a_trash) + (SELECT count(*) FROM b_trash)) * 1.0 / $ROWS;\n"
    "PRAGMA foreign_key_check";

static void race_sizes(Bench *bench, const char *verb, Side side) {
  char *name = text_format("growth: %s, %s", side.data->name, verb);
  Race race = {.name = name, .subject = side, .baseline = side};
  race.subject.rows = bench->rows / 10;
  race.baseline.rows = bench->rows / 100;
  race_run(bench, &race);
  sqlite3_free(name);
}

static void race_shape(Bench *bench, const Dataset *shape, const char *strategy, bool enforced) {
  char *name = text_format("%s, %s%s", shape->name, strategy, enforced ? "" : ", keys off");
  char *mark = text_format(
      "SELECT tombstone_enable_all('{\"strategy\": \"%s\", \"cascade\": true}')", strategy);
  const Dataset data = {.name = name, .base = shape, .marked = true, .sql = mark};
  const char *keys = enforced ? "" : "PRAGMA foreign_keys = OFF; ";
  char *delete = text_format("%sSELECT tombstone_delete('a', 1)", keys);
  char *restore = text_format("%sSELECT tombstone_restore('a', 1)", keys);
  char *purge = text_format("%sSELECT tombstone_purge(NULL, '{\"all\": true}')", keys);
  race_sizes(bench, "delete", (Side){.data = &data, .timed = delete, .outcome = shares});
  race_sizes(bench, "restore",
             (Side){.data = &data, .before = delete, .timed = restore, .outcome = shares});
  race_sizes(bench, "purge",
             (Side){.data = &data, .before = delete, .timed = purge, .outcome = shares});
  sqlite3_free(purge);
  sqlite3_free(restore);
  sqlite3_free(delete);
  sqlite3_free(mark);
  sqlite3_free(name);
}

void bench_growth(Bench *bench) {
  bench->heading = "   ROWS / 10    ROWS / 100   ratio";
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    race_shape(bench, &shapes[i], "soft", true);
    race_shape(bench, &shapes[i], "trash", true);
  }
  /* SQLite's own check of an untyped key can use no index. This is its cost without us, and where
   * we cannot avoid it. */
  const Dataset *untyped = &shapes[UNTYPED];
  const Dataset marked = {.name = "untyped tree, trash",
                          .base = untyped,
                          .marked = true,
                          .sql = "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}')"};
  race_sizes(bench, "unmarked, bare DELETE",
             (Side){.data = untyped,
                    .timed = "DELETE FROM b; DELETE FROM a",
                    .outcome = "SELECT count(*) FROM a"});
  race_sizes(bench, "in a transaction",
             (Side){.data = &marked,
                    .timed = "BEGIN; SELECT tombstone_delete('a', 1); COMMIT",
                    .outcome = shares});
  race_shape(bench, untyped, "soft", false);
  race_shape(bench, untyped, "trash", false);
}
