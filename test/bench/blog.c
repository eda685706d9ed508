/* The main data. */
#include "test/bench/blog.h"

const Dataset blog_whole = {
    .name = "blog",
    .sql =
        "CREATE TABLE authors(id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL,\n"
        "  deleted_at TEXT);\n"
        "CREATE TABLE posts(id INTEGER PRIMARY KEY,\n"
        "  author_id INTEGER NOT NULL REFERENCES authors ON DELETE CASCADE,\n"
        "  title TEXT NOT NULL, slug TEXT NOT NULL, views INTEGER NOT NULL,\n"
        "  created_at TEXT NOT NULL, deleted_at TEXT);\n"
        "CREATE TABLE comments(id INTEGER PRIMARY KEY,\n"
        "  post_id INTEGER NOT NULL REFERENCES posts ON DELETE CASCADE,\n"
        "  name TEXT NOT NULL, body TEXT NOT NULL, score INTEGER NOT NULL,\n"
        "  created_at TEXT NOT NULL, deleted_at TEXT);\n"
        "CREATE TEMP VIEW numbers AS WITH RECURSIVE numbers(n) AS\n"
        "  (SELECT 1 UNION ALL SELECT n + 1 FROM numbers) SELECT n FROM numbers;\n"
        "INSERT INTO authors SELECT n, 'Author ' || n, n || '@example.com', NULL\n"
        "FROM numbers LIMIT 100;\n"
        "INSERT INTO posts SELECT n, iif(n <= $ROWS / 90, 1, 2 + n % 99), 'Thoughts on ' || n,\n"
        "  'thoughts-on-' || n, n * 7919 % 5000, datetime(1600000000 + n * 600, 'unixepoch'),\n"
        "  NULL FROM numbers LIMIT $ROWS / 10;\n"
        /* Each run of 100 comments is spread over ten posts. */
        "INSERT INTO comments SELECT n, (n - 1) / 100 * 10 + (n - 1) % 10 + 1,\n"
        "  'Reader ' || (n * 31 % 9973),\n"
        "  substr('I read this twice, and the second time it made rather more sense to me.', 1,\n"
        "         30 + n % 41),\n"
        "  n * 7919 % 101, datetime(1600000000 + n * 60, 'unixepoch'), NULL\n"
        "FROM numbers LIMIT $ROWS;\n"
        "CREATE INDEX posts_author ON posts(author_id);\n"
        "CREATE INDEX posts_created ON posts(created_at);\n"
        "CREATE INDEX comments_post ON comments(post_id);"};

#define DELETE_A_TENTH                                                                             \
  "SELECT tombstone_delete_many('posts', id, '{\"at\": \"2024-01-01T00:00:00.000Z\"}')\n"          \
  "FROM posts_live WHERE id % 10 = 0"

const Dataset blog_soft = {
    .name = "blog-soft",
    .base = &blog_whole,
    .marked = true,
    .sql = "SELECT tombstone_enable_all('{\"cascade\": true}');" DELETE_A_TENTH};

const Dataset blog_trash = {
    .name = "blog-trash",
    .base = &blog_whole,
    .marked = true,
    .sql = "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}');" DELETE_A_TENTH};

const Dataset blog_soft_by_hand = {
    .name = "blog-soft-by-hand",
    .base = &blog_whole,
    .sql =
        "UPDATE posts SET deleted_at = '2024-01-01T00:00:00.000Z' WHERE id % 10 = 0;\n"
        "UPDATE comments SET deleted_at = '2024-01-01T00:00:00.000Z' WHERE id % 10 = 0"};

/* One index on each bin: the least that lets a deletion be found again. */
const Dataset blog_trash_by_hand = {
    .name = "blog-trash-by-hand",
    .base = &blog_whole,
    .sql =
        "CREATE TABLE authors_bin AS SELECT *, 1 AS batch FROM authors WHERE 0;\n"
        "CREATE TABLE posts_bin AS SELECT *, 1 AS batch FROM posts WHERE id % 10 = 0;\n"
        "CREATE TABLE comments_bin AS SELECT *, 1 AS batch FROM comments WHERE id % 10 = 0;\n"
        "CREATE INDEX authors_batch ON authors_bin(batch);\n"
        "CREATE INDEX posts_batch ON posts_bin(batch);\n"
        "CREATE INDEX comments_batch ON comments_bin(batch);\n"
        "DELETE FROM posts WHERE id % 10 = 0"};

const char soft_contents[] =
    "SELECT id, name, deleted_at IS NULL FROM authors;"
    "SELECT id, author_id, title, deleted_at IS NULL FROM posts;"
    "SELECT " COMMENT_COLUMNS ", deleted_at IS NULL FROM comments";

#define TRASH_CONTENTS(suffix)                                                                     \
  "SELECT id, name FROM authors; SELECT 'gone', id, name FROM authors" suffix                      \
  ";"                                                                                              \
  "SELECT id, author_id, title FROM posts;"                                                        \
  "SELECT 'gone', id, author_id, title FROM posts" suffix                                          \
  ";"                                                                                              \
  "SELECT " COMMENT_COLUMNS                                                                        \
  " FROM comments;"                                                                                \
  "SELECT 'gone', " COMMENT_COLUMNS " FROM comments" suffix

const char trash_contents[] = TRASH_CONTENTS("_trash");
const char trash_contents_by_hand[] = TRASH_CONTENTS("_bin");
