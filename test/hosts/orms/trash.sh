#!/bin/sh
# An application that really deletes gets undo from the trash.
# Usage: trash.sh EXTENSION django|sqlalchemy|rails
#
# The application loads the extension if LOAD is set. Its commands:
#   migrate:STEP, migrate-bare:STEP   migrate with the snippet from the docs, or without it
#   pragma:SETTING  set a pragma for the commands that follow
#   fill            three posts, with the comments 1 and 2, 3 and 4, 5 and 6
#   post:TITLE      add a post
#   discuss:ID      add 48 comments to a post
#   actor:NAME      say who is deleting; it needs the extension
#   delete:ID       delete a post with its comments, and print how many rows that was
#   uncomment:ID    delete a comment
#   live            print the ids
set -eu
# shellcheck source=test/hosts/orms/project.sh
. "$(dirname "$0")/project.sh"

export LOAD=

# Usage: contents [FILTER_ON_COMMENTS]
contents() {
  sql '.mode quote' 'SELECT * FROM posts ORDER BY id' "SELECT * FROM comments ${1:-} ORDER BY id"
}

# Leaves out the id and the time.
newest_actions() {
  sql '.read list-actions.sql' | cut -d '|' -f 3-
}

undoes_a_deletion() {
  before=$(contents)
  expect_output "$(lines '3 deleted' 'posts 1,3 comments 1,2,5,6')" app delete:2 live
  expect_output "$(lines Two 3 4)" sql 'SELECT title FROM posts_trash' \
    'SELECT id FROM comments_trash ORDER BY id'
  expect_success '"posts":1' undo_recent
  expect_output "$before" contents
  expect_output 'posts 1,2,3 comments 1,2,3,4,5,6' app live
}

leaves_an_earlier_deletion() {
  expect_output '' app uncomment:3
  since=$(next_second)
  expect_output '2 deleted' app delete:2
  expect_success '"posts":1' sql "SELECT tombstone_undo_since('$since')"
  expect_output 'posts 1,2,3 comments 1,2,4,5,6' app live
}

# In SQLAlchemy's table, which lacks AUTOINCREMENT, the new post takes the old one's id.
keeps_comments_with_their_post() {
  expect_output '3 deleted' app delete:3 post:New
  expect_success '"posts":1' undo_recent
  expect_output "$(lines 'New|0' 'One|2' 'Three|2' 'Two|2')" sql \
    'SELECT title, (SELECT count(*) FROM comments WHERE post_id = posts.id) FROM posts ORDER BY 1'
}

makes_one_action() {
  expect_output '' app discuss:2
  before=$(contents 'WHERE id <> 5')
  expect_output '51 deleted' app actor:ann delete:2 actor:bob uncomment:5
  expect_output "$(lines 'bob|1|1' 'ann|51|51')" newest_actions
  expect_success '"rows":51,' undo_action_of ann
  expect_output "$before" contents
  expect_output "$(lines 'bob|1|1' 'ann|51|0')" newest_actions
}

expect_success '' app migrate-bare:1 fill
expect_success '' sql '.read trash.sql'
cp app.db start.db

scenario undoes_a_deletion
scenario leaves_an_earlier_deletion
scenario keeps_comments_with_their_post

LOAD=1
scenario makes_one_action

report
