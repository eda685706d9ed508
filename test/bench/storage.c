/* How much the file grows for each deleted row. */
#include "test/bench/blog.h"

typedef struct {
  const char *name;
  const Dataset *data;
  const char *sql;
} Deletion;

static sqlite3_int64 packed_bytes(Db db) {
  db_run(db, "VACUUM");
  return db_integer(db, "PRAGMA page_count") * db_integer(db, "PRAGMA page_size");
}

static void measure_storage(const Bench *bench, const void *argument) {
  const Deletion *deletion = argument;
  const char *count =
      "SELECT (SELECT count(*) FROM authors_trash)"
      " + (SELECT count(*) FROM posts_trash)"
      " + (SELECT count(*) FROM comments_trash)";
  Db db = dataset_open_copy(bench, deletion->data, bench->rows);
  sqlite3_int64 bytes_before = packed_bytes(db);
  sqlite3_int64 rows_before = db_integer(db, count);
  db_run(db, deletion->sql);
  sqlite3_int64 rows = db_integer(db, count) - rows_before;
  if (rows < bench->rows / 10) job_fail("only %lld rows were deleted", rows);
  job_report(bench, "%12.1f", (double)(packed_bytes(db) - bytes_before) / (double)rows);
  db_close(db);
}

void bench_storage(Bench *bench) {
  static const Deletion deletions[] = {
      {"storage: soft, one cascade", &blog_soft, "SELECT tombstone_delete('authors', 1)"},
      {"storage: soft, each row its own deletion", &blog_soft,
       "UPDATE comments SET deleted_at = " SQL_NOW " WHERE id <= $ROWS / 9 AND deleted_at IS NULL"},
      {"storage: trash, one cascade", &blog_trash, "SELECT tombstone_delete('authors', 1)"},
      {"storage: trash, each row its own deletion", &blog_trash,
       "DELETE FROM comments WHERE id <= $ROWS / 9"}};
  bench->heading = " more bytes a deleted row, after VACUUM (a stamp is 24)";
  for (size_t i = 0; i < COUNT_OF(deletions); i++)
    job_run(bench, deletions[i].name, measure_storage, &deletions[i]);
}
