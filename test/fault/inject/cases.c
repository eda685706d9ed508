#include "test/fault/inject/cases.h"

#include "test/support/text.h"

#define DELETED "SELECT tombstone_delete('users', 1, '{\"reason\": \"spam\", \"at\": 1e9}');"
#define LISTENER                                                                                   \
  "CREATE TRIGGER listen INSTEAD OF INSERT ON tombstone_events"                                    \
  " BEGIN INSERT INTO journal VALUES (new.event || new.row_key); END;"
#define LIVE_UNIQUE "SELECT tombstone_enable('accounts', '{\"unique\": \"live\"}')"

#define UNTYPED_CHAIN                                                                              \
  "CREATE TABLE chain(id INTEGER PRIMARY KEY, up REFERENCES chain ON DELETE CASCADE);"             \
  "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 20)"                       \
  "INSERT INTO chain SELECT i, nullif(i - 1, 0) FROM n;"                                           \
  "SELECT tombstone_enable('chain', '{\"strategy\": \"trash\"}')"

/* Overflows at post 3, when an aggregate has gathered two keys. */
#define FAILS_MIDWAY " WHERE abs(-9223372036854775805 - id)"

const Case cases[] = {
    {"load", NULL, .effect = READS, .plain = true},

    {"delete", "SELECT tombstone_delete('users', 4, '{\"returning\": true}')", .crashes = true},
    {"delete heard", "SELECT tombstone_delete('posts', 1)", .prepare = LISTENER},
    {"delete to a new trash", "SELECT tombstone_delete('posts', 1, '{\"strategy\": \"trash\"}')",
     .crashes = true},
    {"delete unenforced", "SELECT tombstone_delete('chain', 1)", .prepare = UNTYPED_CHAIN},
    {"delete dry", "SELECT tombstone_delete('posts', 1, '{\"dry_run\": true}')", .effect = READS},
    {"delete missing", "SELECT tombstone_delete('posts', 99)", .effect = IS_REFUSED},
    {"delete within a write", "INSERT INTO journal SELECT tombstone_delete('posts', id) FROM notes",
     .effect = CHANGES},
    {"restamp", "SELECT tombstone_delete('users', 1, '{\"restamp\": true}')", .prepare = DELETED},
    {"delete_many", "SELECT tombstone_delete_many('tags', _key) FROM tags_live WHERE post_id < 3",
     .effect = CHANGES},
    {"delete_many of none", "SELECT tombstone_delete_many('posts', id) FROM posts WHERE id > 99",
     .effect = READS},
    {"delete_many midway", "SELECT tombstone_delete_many('posts', id) FROM notes" FAILS_MIDWAY,
     .effect = IS_REFUSED},
    {"hard_delete", "SELECT tombstone_hard_delete('users', 4)", .crashes = true},
    {"hard_delete unmarked", "SELECT tombstone_hard_delete('logins', 1)", .effect = CHANGES},
    {"hard_delete_many", "SELECT tombstone_hard_delete_many('posts', id) FROM posts WHERE id < 4",
     .prepare = DELETED},
    {"hard_delete_many midway",
     "SELECT tombstone_hard_delete_many('posts', id) FROM posts_all" FAILS_MIDWAY,
     .effect = IS_REFUSED},

    {"restore", "SELECT tombstone_restore('users', 1)", DELETED, .crashes = true},
    {"restore parents", "SELECT tombstone_restore('comments', 9, '{\"parents\": true}')",
     .prepare = DELETED},
    {"restore renumbered", "SELECT tombstone_restore('comments', 1)",
     .prepare = "DELETE FROM comments WHERE id = 1; INSERT INTO comments VALUES (1, 2, NULL, '')"},
    {"restore held", "SELECT tombstone_restore('posts', 1)", DELETED, .effect = IS_REFUSED},
    {"restore_many", "SELECT tombstone_restore_many('users', id) FROM users_trash",
     .prepare = DELETED},
    {"restore_many midway", "SELECT tombstone_restore_many('posts', id) FROM notes" FAILS_MIDWAY,
     "DELETE FROM posts_live", .effect = IS_REFUSED},
    {"undo", "SELECT tombstone_undo()", DELETED, .crashes = true},

    {"purge", "SELECT tombstone_purge(NULL, '{\"older_than\": \"1 day\", \"chunk\": 3}')", DELETED,
     .chunked = true, .crashes = true},
    {"purge by retention", "SELECT tombstone_purge('users')", DELETED, .chunked = true},
    {"erase", "SELECT tombstone_erase('users', 1)", DELETED, .crashes = true},
    {"anonymize", "SELECT tombstone_anonymize('users', 2, '{\"email\": \"gone-{key}\"}')",
     .effect = CHANGES},

    {"enable", "SELECT tombstone_enable('journal')", .sets_up = true},
    {"enable first", "SELECT tombstone_enable('t', '{\"strategy\": \"trash\"}')",
     "CREATE TABLE t(a UNIQUE); CREATE TABLE journal(entry)", .without_blog = true,
     .sets_up = true},
    {"enable unique", LIVE_UNIQUE, .autocommit_only = true, .crashes = true, .sets_up = true},
    {"enable_all", "SELECT tombstone_enable_all('{\"except\": [\"ratings\", \"notes\"]}')",
     .sets_up = true},
    {"disable", "SELECT tombstone_disable('accounts', '{\"deleted\": \"restore\"}')", LIVE_UNIQUE,
     .autocommit_only = true, .sets_up = true},
    {"disable purging", "SELECT tombstone_disable('comments', '{\"deleted\": \"purge\"}')",
     .prepare = DELETED, .sets_up = true},
    {"relate", "SELECT tombstone_relate('journal', 'entry', 'users', '{\"on_delete\": \"hard\"}')",
     .sets_up = true},
    {"default", "SELECT tombstone_default('retention', '1 year')", .sets_up = true},
    {"set", "SELECT tombstone_set('actor', 'ada')", .effect = READS},
    {"ddl", "SELECT tombstone_ddl('accounts')", .effect = READS, .sets_up = true},
    {"suspend", "SELECT tombstone_suspend()", .prepare = DELETED, .sets_up = true},
    {"sync", "SELECT tombstone_sync()",
     .prepare = DELETED "SELECT tombstone_suspend(); ALTER TABLE comments ADD COLUMN mood;"
                        "ALTER TABLE comments RENAME body TO words",
     .sets_up = true},

    {"read live",
     "SELECT p._key, t._key FROM posts_live p JOIN tags_live t ON t.post_id = p.id"
     " WHERE p.id IN (2, 3, 4) AND p.title > 'T' ORDER BY 1, 2",
     DELETED, .effect = READS},
    {"read all", "SELECT *, _deleted_at FROM comments_all ORDER BY id DESC LIMIT 20", DELETED,
     .effect = READS},
    {"read trash", "SELECT rowid, *, _deletion, _reason FROM posts_trash", DELETED,
     .effect = READS},
    {"read tables", "SELECT * FROM tombstone_tables", DELETED, .effect = READS},
    {"read relations", "SELECT * FROM tombstone_relations", .effect = READS},
    {"read doctor", "SELECT * FROM tombstone_doctor", DELETED, .effect = READS},
    {"live insert", "INSERT INTO posts_live(user_id, title) VALUES (2, 'a'), (3, 'b')",
     .effect = CHANGES},
    {"live insert one", "INSERT OR REPLACE INTO tags_live(post_id, name) VALUES (3, 'new')",
     .effect = CHANGES},
    {"live update", "UPDATE tags_live SET name = name || '!' WHERE post_id = 3", .effect = CHANGES},
    {"live delete", "DELETE FROM posts_live WHERE id > 5", .crashes = true},
    {"live delete one", "DELETE FROM users_live WHERE id = 2", .effect = CHANGES},
    {"all update", "UPDATE comments_all SET body = 'b' WHERE post_id IN (2, 3)",
     .prepare = DELETED},
    {"trash restore", "UPDATE users_trash SET deleted_at = NULL", .prepare = DELETED},
    {"trash purge", "DELETE FROM posts_trash", .prepare = DELETED},

    {"plain stamp", "UPDATE users SET deleted_at = '2026-01-01T00:00:00.000Z' WHERE id > 2",
     .plain = true, .crashes = true},
    {"plain clear", "UPDATE users SET deleted_at = NULL WHERE id = 1", DELETED, .plain = true},
    {"plain move", "DELETE FROM comments WHERE id < 3", .plain = true},
    {"loaded stamp", "UPDATE posts SET deleted_at = '2026-01-01T00:00:00.000Z' WHERE id = 8",
     .effect = CHANGES},
    {"loaded move", "DELETE FROM comments WHERE id = 1", .effect = CHANGES},
    {"denied delete", "DELETE FROM posts", .effect = IS_REFUSED},
};

const size_t case_count = COUNT_OF(cases);
