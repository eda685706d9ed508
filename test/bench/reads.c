/* Queries on the _live tables, and on the plain names under hide_deleted, against the same with
 * "deleted_at IS NULL" on unmarked tables. */
#include "test/bench/blog.h"
#include "test/bench/race.h"

#include <string.h>

typedef struct {
  const char *name;
  long runs;
  long keys;
  const char *ours;
  const char *by_hand;
} Read;

static const Dataset lists = {
    .name = "lists",
    .sql =
        "CREATE TABLE orders(id INTEGER PRIMARY KEY, code INTEGER, note TEXT, deleted_at TEXT);\n"
        "CREATE TABLE parcels(id INTEGER PRIMARY KEY, code INTEGER, note TEXT, deleted_at TEXT);\n"
        "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers)\n"
        "INSERT INTO orders SELECT n, n * 7919 % ($ROWS / 20), 'Order ' || n,\n"
        "  iif(n % 10, NULL, '2024-01-01T00:00:00.000Z') FROM numbers LIMIT $ROWS / 20;\n"
        "INSERT INTO parcels SELECT id, id, 'Parcel ' || id, deleted_at FROM orders"};

static const Dataset lists_marked = {
    .name = "lists-marked", .base = &lists, .marked = true, .sql = "SELECT tombstone_enable_all()"};

static char *with_plain_names(const char *sql) {
  static const char suffix[] = "_live";
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (const char *at; (at = strstr(sql, suffix)) != NULL; sql = at + strlen(suffix))
    sqlite3_str_append(text, sql, (int)(at - sql));
  sqlite3_str_appendall(text, sql);
  return text_finish(text);
}

static void race_read(Bench *bench, bool hidden, const Read *read, const Dataset *ours,
                      const Dataset *by_hand) {
  char *name = text_format("read%s: %s", hidden ? ", hidden" : "", read->name);
  char *plain = with_plain_names(read->ours);
  race_run(bench, &(Race){.name = name,
                          .subject = {.data = ours,
                                      .timed = hidden ? plain : read->ours,
                                      .setting = hidden ? "SELECT tombstone_set('hide_deleted', 1)"
                                                        : NULL},
                          .baseline = {.data = by_hand, .timed = read->by_hand},
                          .runs = read->runs,
                          .keys = read->keys});
  sqlite3_free(plain);
  sqlite3_free(name);
}

static void race_long_in(Bench *bench, bool hidden) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (long i = 0; i < 100; i++)
    sqlite3_str_appendf(text, "%s%ld", i ? ", " : "", i * 7919 % bench->rows + 1);
  char *ids = text_finish(text);
  char *ours = text_format("SELECT " COMMENT_COLUMNS " FROM comments_live WHERE id IN (%s)", ids);
  char *by_hand = text_format(
      "SELECT " COMMENT_COLUMNS " FROM comments WHERE id IN (%s) AND deleted_at IS NULL", ids);
  race_read(bench, hidden, &(Read){"100-value IN", bench->rows / 1000, 0, ours, by_hand},
            &blog_soft, &blog_soft_by_hand);
  sqlite3_free(by_hand);
  sqlite3_free(ours);
  sqlite3_free(ids);
}

static void race_reads(Bench *bench, bool hidden) {
  long comments = bench->rows;
  long posts = comments / 10;
  const Read reads[] = {
      {"key lookup", comments / 20, comments,
       "SELECT " COMMENT_COLUMNS " FROM comments_live WHERE id = ?1",
       "SELECT " COMMENT_COLUMNS " FROM comments WHERE id = ?1 AND deleted_at IS NULL"},
      {"20 rows by index", comments / 200, posts,
       "SELECT " COMMENT_COLUMNS " FROM comments_live WHERE post_id BETWEEN ?1 AND ?1 + 1",
       "SELECT " COMMENT_COLUMNS " FROM comments WHERE post_id BETWEEN ?1 AND ?1 + 1"
       " AND deleted_at IS NULL"},
      {"ORDER BY key LIMIT 20", comments / 200, comments,
       "SELECT " COMMENT_COLUMNS " FROM comments_live WHERE id > ?1 ORDER BY id LIMIT 20",
       "SELECT " COMMENT_COLUMNS " FROM comments WHERE id > ?1 AND deleted_at IS NULL"
       " ORDER BY id LIMIT 20"},
      {"ORDER BY index DESC LIMIT 20", comments / 200, 0,
       "SELECT id, title, slug, created_at FROM posts_live ORDER BY created_at DESC LIMIT 20",
       "SELECT id, title, slug, created_at FROM posts WHERE deleted_at IS NULL"
       " ORDER BY created_at DESC LIMIT 20"},
      {"indexed three-table join", 10, 100,
       "SELECT a.name, p.title, c.body FROM authors_live a"
       " JOIN posts_live p ON p.author_id = a.id JOIN comments_live c ON c.post_id = p.id"
       " WHERE a.id = ?1 + 1",
       "SELECT a.name, p.title, c.body FROM authors a"
       " JOIN posts p ON p.author_id = a.id JOIN comments c ON c.post_id = p.id WHERE a.id = ?1 + 1"
       " AND a.deleted_at IS NULL AND p.deleted_at IS NULL AND c.deleted_at IS NULL"},
      {"full scan", 1, 0, "SELECT " COMMENT_COLUMNS " FROM comments_live",
       "SELECT " COMMENT_COLUMNS " FROM comments WHERE deleted_at IS NULL"},
      {"count(*)", 1, 0, "SELECT count(*) FROM comments_live",
       "SELECT count(*) FROM comments WHERE deleted_at IS NULL"},
      {"sum()", 1, 0, "SELECT sum(score) FROM comments_live",
       "SELECT sum(score) FROM comments WHERE deleted_at IS NULL"},
      {"max(id)", 100, 0, "SELECT max(id) FROM comments_live",
       "SELECT max(id) FROM comments WHERE deleted_at IS NULL"}};
  const Read unindexed_join = {
      "unindexed join", 1, 0,
      "SELECT o.note, p.note FROM orders_live o JOIN parcels_live p ON p.code = o.code",
      "SELECT o.note, p.note FROM orders o JOIN parcels p ON p.code = o.code"
      " WHERE o.deleted_at IS NULL AND p.deleted_at IS NULL"};

  bench->heading = HAND_WRITTEN_HEADING;
  for (size_t i = 0; i < COUNT_OF(reads); i++)
    race_read(bench, hidden, &reads[i], &blog_soft, &blog_soft_by_hand);
  race_long_in(bench, hidden);
  race_read(bench, hidden, &unindexed_join, &lists_marked, &lists);
}

void bench_reads(Bench *bench) {
  race_reads(bench, false);
  race_reads(bench, true);
}
