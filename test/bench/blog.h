/* The main data: $ROWS comments, on a tenth as many posts, by 100 authors.
 *
 * A post or a comment whose id ends in 0 is deleted. Author 1 has a tenth of $ROWS in live
 * comments, on a hundredth of $ROWS in live posts. They lie together in the file, so that reading
 * and writing pages does not hide what a cascade costs. */
#ifndef TEST_BENCH_BLOG_H
#define TEST_BENCH_BLOG_H

#include "test/bench/dataset.h"

#define COMMENT_COLUMNS "id, post_id, name, body, score, created_at"
#define SQL_NOW "strftime('%Y-%m-%dT%H:%M:%fZ')"

/* Unmarked, and nothing is deleted yet. */
extern const Dataset blog_whole;

/* The tenth is deleted by the extension, and by hand-written SQL. */
extern const Dataset blog_soft, blog_soft_by_hand;
extern const Dataset blog_trash, blog_trash_by_hand;

/* Queries for the live rows and the deleted ones, which must agree between the two of each pair. */
extern const char soft_contents[], trash_contents[], trash_contents_by_hand[];

#endif
