#include "test/fault/power/operations.h"

#include "test/support/text.h"

/* Every blog has these in its trash, so there is always something to lose. */
#define EARLIER                                                                                    \
  "BEGIN; DELETE FROM tags_live WHERE post_id = 7; DELETE FROM comments WHERE id = 6; COMMIT;"
#define USER_DELETED EARLIER "SELECT tombstone_delete('users', 1);"
#define ONE_ACTION                                                                                 \
  EARLIER "BEGIN; DELETE FROM comments WHERE id < 3; DELETE FROM users_live WHERE id = 2; COMMIT"
#define EXPIRED(table, keys)                                                                       \
  EARLIER "SELECT tombstone_delete('" table "', column1, '{\"at\": 1e9}') FROM (VALUES " keys ")"

const Operation operations[] = {
    {"plain soft delete", "UPDATE users SET deleted_at = '2026-01-01T00:00:00.000Z' WHERE id < 3",
     EARLIER, .plain = true},
    {"plain trash delete", "DELETE FROM comments", EARLIER, .plain = true},
    {"plain transaction",
     "BEGIN; DELETE FROM comments WHERE id = 5;"
     "UPDATE posts SET deleted_at = '2026-01-01T00:00:00.000Z' WHERE id < 3; COMMIT",
     EARLIER, .plain = true},
    {"loaded trash delete", "DELETE FROM comments WHERE id < 5", .prepare = EARLIER},
    {"live delete", "DELETE FROM posts_live WHERE id < 5", .prepare = EARLIER},
    {"soft delete", "SELECT tombstone_delete('users', 1)", .prepare = EARLIER},
    {"trash delete", "SELECT tombstone_delete('comments', 1)", .prepare = EARLIER},
    {"delete to a new trash", "SELECT tombstone_delete('posts', 1, '{\"strategy\": \"trash\"}')",
     .prepare = EARLIER},
    {"delete_many", "SELECT tombstone_delete_many('posts', id) FROM notes WHERE id < 5",
     .prepare = EARLIER},

    {"soft undo", "SELECT tombstone_undo()", .prepare = USER_DELETED},
    {"trash undo", "SELECT tombstone_undo()", .prepare = EARLIER},
    {"undo_action of a statement", "SELECT tombstone_undo_action()",
     .prepare = EARLIER "DELETE FROM comments WHERE id < 5"},
    {"undo_action of a transaction", "SELECT tombstone_undo_action()", .prepare = ONE_ACTION},
    {"undo_since", "SELECT tombstone_undo_since('1 day')", .prepare = ONE_ACTION},

    {"soft purge", "SELECT tombstone_purge('posts', '{\"older_than\": \"1 day\", \"chunk\": 1}')",
     EXPIRED("posts", "(1), (2), (3)"), .purges = true},
    {"trash purge", "SELECT tombstone_purge(NULL, '{\"older_than\": \"1 day\", \"chunk\": 25}')",
     EXPIRED("comments", "(1), (2), (3)"), .purges = true},

    {"conversion by sync", "SELECT tombstone_sync()", .format_1 = true},
    {"conversion by delete", "SELECT tombstone_delete('files', 6)", .format_1 = true},
    {"conversion by undo", "SELECT tombstone_undo(2)", .format_1 = true},
    {"conversion by purge", "SELECT tombstone_purge('posts', '{\"all\": true, \"chunk\": 1}')",
     .purges = true, .format_1 = true},
};

const size_t operation_count = COUNT_OF(operations);
