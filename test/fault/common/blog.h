/* The database that these tests work on, and snapshots of a database.
 *
 *   users (soft) < posts (soft) < comments (trash, a tree) < notes (unmarked, SET NULL)
 *                               < tags (soft, composite key)
 *                               < ratings (unmarked, no key, hard)
 *   accounts (unmarked, stamped by an ORM) < logins (unmarked)
 *
 * User N has the posts 2N-1 and 2N. Nothing is deleted. */
#ifndef TEST_FAULT_COMMON_BLOG_H
#define TEST_FAULT_COMMON_BLOG_H

#include "test/fault/common/workspace.h"

enum { BLOG_USERS = 4, BLOG_POSTS = 8 };

/* Fills an empty database that has the extension loaded. */
void blog_create(sqlite3 *db, int comments_per_post);

/* Makes the file anew. `pragmas` run first. */
void blog_create_file(const char *path, const char *pragmas, int comments_per_post);

/* Every row of every table, ours and the schema among them, with exact types and bytes. */
TextList snapshot_all(sqlite3 *db);

/* The rows of the user's tables alone. */
TextList snapshot_rows(sqlite3 *db);

bool expect_all(sqlite3 *db, const TextList *expected, const char *what);
bool expect_rows(sqlite3 *db, const TextList *expected, const char *what);

/* Deletes, reads and undoes by each route, and expects the rows to come back. */
void expect_blog_works(sqlite3 *db);

#endif
