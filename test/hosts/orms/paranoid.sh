#!/bin/sh
# An ORM with its own soft delete shares its tables with Tombstone.
# Usage: paranoid.sh EXTENSION sequelize|typeorm|paranoia
#
# The application loads the extension if LOAD is set. Its commands:
#   create        three posts, with the comments 1 and 2, 3 and 4, 5 and 6
#   delete:ID, restore:ID, destroy:ID   soft-delete, restore or really delete a post
#   uncomment:ID  soft-delete a comment
#   live          print the live ids
#   stamp:ID      print when a post was deleted, as the ORM reads it
#   select:CALL   call a function inside a transaction
set -eu
# shellcheck source=test/hosts/orms/project.sh
. "$(dirname "$0")/project.sh"

# Far from UTC, so that a stamp taken for local time shows.
export TZ=JST-9 LOAD=
everything='posts 1,2,3 comments 1,2,3,4,5,6'
without_2='posts 1,3 comments 1,2,5,6'
our_view="SELECT 'posts ' || (SELECT group_concat(id) FROM (SELECT id FROM posts_live ORDER BY id))
  || ' comments ' || (SELECT group_concat(id) FROM (SELECT id FROM comments_live ORDER BY id))"

# Usage: expect_same_instant POST STAMP; we round to milliseconds where Ruby truncates.
expect_same_instant() {
  expect_output 1 sql "SELECT abs(julianday(_deleted_at) - julianday('$2')) * 86400 < 0.002
    FROM posts_trash WHERE id = $1"
}

# Usage: spelling POST
spelling() {
  sql "SELECT deleted_at FROM posts WHERE id = $1" | tr 1-9 0
}

adopts_stamped_rows() {
  stamp=$(app create delete:1 stamp:1)
  expect_success '' sql '.read adopt.sql'
  expect_same_instant 1 "$stamp"
  its_spelling=$(spelling 1)
  expect_success '"posts":1' sql "SELECT tombstone_restore('posts', 1)" \
    "SELECT tombstone_restore_many('comments', id) FROM comments_trash"
  expect_output "$everything" app live
  cp app.db start.db
}

restores_its_own_deletion() {
  stamp=$(app delete:2 stamp:2)
  expect_output "$without_2" sql "$our_view"
  expect_same_instant 2 "$stamp"
  expect_output "$(lines "$without_2" "$everything")" app live restore:2 live
  expect_output 0 sql "SELECT count(*) FROM tombstone_log WHERE op = 'delete' AND undone_by IS NULL"
}

# An ORM that sends its UPDATEs in any order fails only now and then.
restores_every_time() {
  # shellcheck disable=SC2046 # One argument a command.
  expect_output "$everything" app $(yes delete:2 restore:2 | head -n 100) live
}

restores_our_deletion() {
  expect_success '"comments":2' sql \
    "SELECT tombstone_delete('posts', 2, '{\"at\": \"2026-01-31T09:30:00Z\"}')"
  expect_output "$its_spelling" spelling 2
  expect_output "$(lines "$without_2" 2026-01-31T09:30:00.000Z "$everything")" \
    app live stamp:2 restore:2 live
}

has_its_deletion_undone() {
  expect_success '' app uncomment:3
  since=$(next_second)
  expect_output "$without_2" app delete:2 live
  expect_success '"posts":1' sql "SELECT tombstone_undo_since('$since')"
  expect_output 'posts 1,2,3 comments 1,2,4,5,6' app live
}

# Sequelize leaves the comments to us. The others restore every comment of the post themselves.
restores_after_an_earlier_deletion() {
  if [ "$orm" = sequelize ]; then left='posts 1,2,3 comments 1,2,4,5,6'; else left=$everything; fi
  expect_output "$left" app uncomment:3 delete:2 restore:2 live
  expect_output "$left" sql "$our_view"
}

cannot_really_delete() {
  expect_failure "$1" app destroy:3
  expect_output "$everything" sql "$our_view"
}

calls_our_functions() {
  expect_output "$(lines "$without_2" "$everything")" \
    app "select:tombstone_delete('posts', 2)" live 'select:tombstone_undo()' live
}

# TypeORM and paranoia stamp each comment by a statement of its own.
makes_one_action() {
  expect_output 'posts 1,3 comments 1,2,6' app uncomment:3 \
    "select:tombstone_set('actor', 'ann')" delete:2 \
    "select:tombstone_set('actor', 'bob')" uncomment:5 live
  expect_output "$(lines 'ann|2' 'bob|1')" sql \
    'SELECT actor, held FROM tombstone_actions WHERE actor NOT NULL ORDER BY id'
  expect_success '"rows":2,' undo_action_of ann
  expect_output 'posts 1,2,3 comments 1,2,4,6' app live
}

# With no stamp to go by, only the declared type tells how to spell one.
adopts_an_unused_column() {
  rm app.db
  expect_success '' app create
  expect_success '"comments":2' sql '.read adopt.sql' \
    "SELECT tombstone_delete('posts', 2, '{\"at\": \"2026-01-31T09:30:00Z\"}')"
  stamps=$(app stamp:2 delete:3 stamp:3)
  expect_output 2026-01-31T09:30:00.000Z echo "${stamps%%Z*}Z"
  expect_same_instant 3 "${stamps#*Z?}"
}

# Rails rebuilds a table without renaming it, so nothing stops it from dropping our triggers.
is_noticed_when_it_rebuilds() {
  expect_success '' sql "SELECT tombstone_delete('posts', 2)"
  expect_success '' app rebuild
  expect_success out_of_sync sql 'SELECT code FROM tombstone_doctor'
  expect_success '"comments":2' sql 'SELECT tombstone_sync()' 'SELECT tombstone_undo()'
  expect_output "$everything" app live
  expect_failure 'tombstone: ' sqlite3 app.db 'DELETE FROM comments'
}

adopts_stamped_rows
scenario restores_its_own_deletion
scenario restores_every_time
scenario restores_our_deletion
scenario has_its_deletion_undone
scenario restores_after_an_earlier_deletion
scenario cannot_really_delete 'tombstone: '
scenario adopts_an_unused_column
if [ "$orm" = paranoia ]; then scenario is_noticed_when_it_rebuilds; fi

LOAD=1
scenario restores_its_own_deletion
scenario cannot_really_delete 'not authorized'
scenario calls_our_functions
# Sequelize's actor would stay with the connection of one transaction.
if [ "$orm" != sequelize ]; then scenario makes_one_action; fi

report
