/* Deleting, undoing, purging and ordinary writes, against set-based SQL on unmarked tables. */
#include "test/bench/blog.h"
#include "test/bench/race.h"

static const char cascade[] = "SELECT tombstone_delete('authors', 1)";
static const char delete_one[] = "SELECT tombstone_delete('comments', ?1)";
static const char undo[] = "SELECT tombstone_undo()";

static const char stamp_by_hand[] =
    "BEGIN;\n"
    "UPDATE comments SET deleted_at = '2025-01-01T00:00:00.000Z' WHERE deleted_at IS NULL\n"
    "  AND post_id IN (SELECT id FROM posts WHERE author_id = 1 AND deleted_at IS NULL);\n"
    "UPDATE posts SET deleted_at = '2025-01-01T00:00:00.000Z'\n"
    "  WHERE author_id = 1 AND deleted_at IS NULL;\n"
    "UPDATE authors SET deleted_at = '2025-01-01T00:00:00.000Z' WHERE id = 1;\n"
    "COMMIT";

static const char unstamp_by_hand[] =
    "BEGIN;\n"
    "UPDATE comments SET deleted_at = NULL WHERE deleted_at = '2025-01-01T00:00:00.000Z'\n"
    "  AND post_id IN (SELECT id FROM posts WHERE author_id = 1);\n"
    "UPDATE posts SET deleted_at = NULL\n"
    "  WHERE author_id = 1 AND deleted_at = '2025-01-01T00:00:00.000Z';\n"
    "UPDATE authors SET deleted_at = NULL WHERE id = 1;\n"
    "COMMIT";

static const char move_by_hand[] =
    "BEGIN;\n"
    "INSERT INTO comments_bin SELECT *, 2 FROM comments\n"
    "  WHERE post_id IN (SELECT id FROM posts WHERE author_id = 1);\n"
    "INSERT INTO posts_bin SELECT *, 2 FROM posts WHERE author_id = 1;\n"
    "INSERT INTO authors_bin SELECT *, 2 FROM authors WHERE id = 1;\n"
    "DELETE FROM comments WHERE post_id IN (SELECT id FROM posts WHERE author_id = 1);\n"
    "DELETE FROM posts WHERE author_id = 1;\n"
    "DELETE FROM authors WHERE id = 1;\n"
    "COMMIT";

static const char move_back_by_hand[] =
    "BEGIN;\n"
    "INSERT INTO authors SELECT id, name, email, deleted_at FROM authors_bin WHERE batch = 2;\n"
    "INSERT INTO posts SELECT id, author_id, title, slug, views, created_at, deleted_at\n"
    "  FROM posts_bin WHERE batch = 2;\n"
    "INSERT INTO comments SELECT " COMMENT_COLUMNS
    ", deleted_at\n"
    "  FROM comments_bin WHERE batch = 2;\n"
    "DELETE FROM comments_bin WHERE batch = 2;\n"
    "DELETE FROM posts_bin WHERE batch = 2;\n"
    "DELETE FROM authors_bin WHERE batch = 2;\n"
    "COMMIT";

/* Nine in ten of these are live, which makes a tenth of $ROWS. */
#define DELETE_MANY "DELETE FROM comments_live WHERE id <= $ROWS / 9"
#define DELETE_MANY_BY_HAND                                                                        \
  "UPDATE comments SET deleted_at = " SQL_NOW " WHERE id <= $ROWS / 9 AND deleted_at IS NULL"

static const char await_purge[] = "DELETE FROM comments_trash;" DELETE_MANY;
static const char await_purge_by_hand[] =
    "DELETE FROM comments WHERE deleted_at IS NOT NULL;" DELETE_MANY_BY_HAND;
static const char purge_by_hand[] = "DELETE FROM comments WHERE deleted_at IS NOT NULL";

static const char delete_one_by_hand[] =
    "UPDATE comments SET deleted_at = " SQL_NOW " WHERE id = ?1 AND deleted_at IS NULL";

static const char insert_many[] =
    "WITH RECURSIVE numbers(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers)\n"
    "INSERT INTO comments(post_id, name, body, score, created_at)\n"
    "SELECT n / 100 * 10 + n % 9 + 1, 'Reader ' || n, 'A late remark of the usual length.',\n"
    "  0, '2025-01-01 00:00:00' FROM numbers LIMIT $ROWS / 10";
static const char insert_one[] =
    "INSERT INTO comments(post_id, name, body, score, created_at)\n"
    "VALUES (?1, 'Reader', 'A late remark of the usual length.', 0, '2025-01-01 00:00:00')";
static const char update_many[] = "UPDATE comments SET score = score + 1 WHERE id <= $ROWS / 10";
static const char update_one[] = "UPDATE comments SET score = score + 1 WHERE id = ?1";

static Side soft(const char *before, const char *timed) {
  return (Side){.data = &blog_soft, .before = before, .timed = timed, .outcome = soft_contents};
}

static Side soft_by_hand(const char *before, const char *timed) {
  return (Side){
      .data = &blog_soft_by_hand, .before = before, .timed = timed, .outcome = soft_contents};
}

static Side trash(const char *before, const char *timed) {
  return (Side){.data = &blog_trash, .before = before, .timed = timed, .outcome = trash_contents};
}

static Side trash_by_hand(const char *before, const char *timed) {
  return (Side){.data = &blog_trash_by_hand,
                .before = before,
                .timed = timed,
                .outcome = trash_contents_by_hand};
}

/* The first entry of the log came with the data. */
#define ROWS_CHANGED_BY(op)                                                                        \
  "SELECT sum(row_count) FROM tombstone_log WHERE id > 1 AND op = '" op "'"

static Side undoing(const Dataset *data, const char *deletion) {
  return (Side){.data = data,
                .before = deletion,
                .repeats_before = true,
                .timed = undo,
                .outcome = ROWS_CHANGED_BY("undo")};
}

static Side deleting(const Dataset *data, const char *deletion) {
  return (Side){.data = data, .timed = deletion, .outcome = ROWS_CHANGED_BY("delete")};
}

static void bench_undos(Bench *bench) {
  long rows = bench->rows;
  const Race races[] = {{"write: undo/delete, soft cascade", undoing(&blog_soft, cascade),
                         deleting(&blog_soft, cascade), 1, 0},
                        {"write: undo/delete, trash cascade", undoing(&blog_trash, cascade),
                         deleting(&blog_trash, cascade), 1, 0},
                        {"write: undo/delete, one soft row", undoing(&blog_soft, delete_one),
                         deleting(&blog_soft, delete_one), rows / 200, rows},
                        {"write: undo/delete, one trash row", undoing(&blog_trash, delete_one),
                         deleting(&blog_trash, delete_one), rows / 200, rows}};
  bench->heading = "        undo    its delete   ratio";
  for (size_t i = 0; i < COUNT_OF(races); i++)
    race_run(bench, &races[i]);
}

static void bench_actions(Bench *bench) {
  static const char undo_action[] = "SELECT tombstone_undo_action()";
  const Race races[] = {{"action: undo of a plain stamp", soft(DELETE_MANY_BY_HAND, undo_action),
                         soft(DELETE_MANY, undo), 1, 0},
                        {"action: undo of a plain DELETE",
                         trash("DELETE FROM comments WHERE id <= $ROWS / 9", undo_action),
                         trash(DELETE_MANY, undo), 1, 0}};
  bench->heading = "  one action  one deletion   ratio";
  for (size_t i = 0; i < COUNT_OF(races); i++)
    race_run(bench, &races[i]);
}

void bench_writes(Bench *bench) {
  long rows = bench->rows;
  long singles = rows / 200;
  const Race races[] = {
      {"write: soft cascade", soft(NULL, cascade), soft_by_hand(NULL, stamp_by_hand), 1, 0},
      {"write: soft cascade, undo", soft(cascade, undo),
       soft_by_hand(stamp_by_hand, unstamp_by_hand), 1, 0},
      {"write: trash cascade", trash(NULL, cascade), trash_by_hand(NULL, move_by_hand), 1, 0},
      {"write: trash cascade, undo", trash(cascade, undo),
       trash_by_hand(move_by_hand, move_back_by_hand), 1, 0},
      {"write: bulk DELETE FROM _live", soft(NULL, DELETE_MANY),
       soft_by_hand(NULL, DELETE_MANY_BY_HAND), 1, 0},
      {"write: purge by tombstone_purge",
       soft(await_purge, "SELECT tombstone_purge('comments', '{\"all\": true}')"),
       soft_by_hand(await_purge_by_hand, purge_by_hand), 1, 0},
      {"write: purge by DELETE FROM _trash", soft(await_purge, "DELETE FROM comments_trash"),
       soft_by_hand(await_purge_by_hand, purge_by_hand), 1, 0},
      {"write: one delete by tombstone_delete", soft(NULL, delete_one),
       soft_by_hand(NULL, delete_one_by_hand), singles, rows},
      {"write: one delete by DELETE FROM _live",
       soft(NULL, "DELETE FROM comments_live WHERE id = ?1"),
       soft_by_hand(NULL, delete_one_by_hand), singles, rows},
      {"write: one delete by a direct stamp", soft(NULL, delete_one_by_hand),
       soft_by_hand(NULL, delete_one_by_hand), singles, rows},
      {"write: bulk INSERT", soft(NULL, insert_many), soft_by_hand(NULL, insert_many), 1, 0},
      {"write: one INSERT", soft(NULL, insert_one), soft_by_hand(NULL, insert_one), singles,
       rows / 10},
      {"write: bulk UPDATE", soft(NULL, update_many), soft_by_hand(NULL, update_many), 1, 0},
      {"write: one UPDATE", soft(NULL, update_one), soft_by_hand(NULL, update_one), singles, rows}};

  bench->heading = HAND_WRITTEN_HEADING;
  for (size_t i = 0; i < COUNT_OF(races); i++)
    race_run(bench, &races[i]);
  bench_undos(bench);
  bench_actions(bench);
}
