#!/bin/sh
# An application that really deletes, and never loads the extension, gets undo from the trash.
# Usage: trash.sh EXTENSION django|sqlalchemy
#
# The application's commands:
#   migrate:STEP, migrate-bare:STEP   migrate with the snippet from the docs, or without it
#   pragma:SETTING  set a pragma for the commands that follow
#   fill            three posts, with the comments 1 and 2, 3 and 4, 5 and 6
#   post:TITLE      add a post
#   delete:ID       delete a post with its comments, and print how many rows that was
#   uncomment:ID    delete a comment
#   live            print the ids
set -eu
# shellcheck source=test/hosts/orms/project.sh
. "$(dirname "$0")/project.sh"

contents() {
  sql '.mode quote' 'SELECT * FROM posts ORDER BY id' 'SELECT * FROM comments ORDER BY id'
}

undoes_a_deletion() {
  before=$(contents)
  expect_output "$(lines '3 deleted' 'posts 1,3 comments 1,2,5,6')" app delete:2 live
  expect_output "$(lines Two 3 4)" sql 'SELECT title FROM posts_trash' \
    'SELECT id FROM comments_trash ORDER BY id'
  expect_success '"posts":1' undo_since 1
  expect_output "$before" contents
  expect_output 'posts 1,2,3 comments 1,2,3,4,5,6' app live
}

leaves_an_earlier_deletion() {
  expect_output '2 deleted' app uncomment:3 delete:2
  expect_success '"posts":1' undo_since 2
  expect_output 'posts 1,2,3 comments 1,2,4,5,6' app live
}

# In SQLAlchemy's table, which lacks AUTOINCREMENT, the new post takes the old one's id.
keeps_comments_with_their_post() {
  expect_output '3 deleted' app delete:3 post:New
  expect_success '"posts":1' undo_since 1
  expect_output "$(lines 'New|0' 'One|2' 'Three|2' 'Two|2')" sql \
    'SELECT title, (SELECT count(*) FROM comments WHERE post_id = posts.id) FROM posts ORDER BY 1'
}

expect_success '' app migrate-bare:1 fill
expect_success '' sql '.read trash.sql'
cp app.db start.db

scenario undoes_a_deletion
scenario leaves_an_earlier_deletion
scenario keeps_comments_with_their_post

report
