#!/bin/sh
# The questions, the progress line and Ctrl-C.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"
asked='[y/N] '
ctrl_c="printf '\\003'"

marked_blog
expect_no_change 1 'Would destroy 3 rows:
  2  comments
  1  posts
Destroy them for good? [y/N] n
tombstone: nothing was changed' terminal "$asked" 'echo n' -- tombstone purge app.db --all
for reply in echo 'echo yesterday' "printf '\\004'"; do
  expect_no_change 1 'nothing was changed' terminal "$asked" "$reply" -- tombstone purge app.db --all
done
expect_no_change 130 'nothing was changed' terminal "$asked" "$ctrl_c" -- tombstone purge app.db --all
expect_no_change 0 'Would destroy 0 rows.' terminal -- tombstone purge app.db
expect_no_change 2 'with --json this needs --yes' terminal -- tombstone purge app.db --all --json
expect_no_change 2 'needs --yes' terminal -- sh -c 'echo y | tombstone purge app.db --all'

# A yes covers only what was shown.
expect_exit 1 'app.db has changed in the meantime
Would destroy 5 rows' terminal "$asked" "sql app.db 'DELETE FROM posts WHERE id = 2'; echo y" \
  "$asked" 'echo n' -- tombstone purge app.db --all
expect_exit 0 'Destroyed 5 rows' terminal "$asked" "sql app.db 'UPDATE posts SET title = 3'; echo Y" \
  -- tombstone purge app.db --all

marked_blog
expect_no_change 1 'posts                1  destroyed
Uninstall? [y/N]' terminal "$asked" 'echo no' -- tombstone uninstall app.db --deleted purge
expect_exit 0 'Removed Tombstone' terminal "$asked" 'echo yes' -- tombstone uninstall app.db --deleted purge

# The command waits for a lock, says so, and goes on when it is free.
marked_blog
await='until [ -e free ]; do sleep 0.05; done'
sql app.db 'BEGIN IMMEDIATE' sh -c "touch held; $await" &
until [ -e held ]; do sleep 0.05; done
expect_no_change 130 'tombstone: interrupted' terminal 'waiting for a lock' "$ctrl_c" -- tombstone undo app.db --timeout 100
expect_exit 0 'Restored 3 rows' terminal 'waiting for a lock' 'touch free' -- tombstone undo app.db --timeout 100
touch free
wait

# Ctrl-C in the middle of long work rolls it back.
marked_blog
sql app.db 'CREATE TABLE endless(n); CREATE TRIGGER slow AFTER INSERT ON comments BEGIN
  INSERT INTO endless SELECT (WITH RECURSIVE c(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM c) SELECT max(n) FROM c); END'
tombstone sync app.db >/dev/null 2>&1
expect_no_change 130 'tombstone: interrupted' terminal 'restoring... ' "$ctrl_c" -- tombstone undo app.db

# A migration has the terminal, and gets Ctrl-C.
marked_blog
# shellcheck disable=SC2016 # The migration's shell expands it.
expect_exit 0 'Synced app.db' terminal 'name? ' 'echo ann' -- \
  tombstone migrate app.db -- sh -c 'printf "name? "; read -r name; [ "$name" = ann ]'
expect_exit 1 'sh was ended by signal 2' terminal 'ready' "$ctrl_c" -- \
  tombstone migrate app.db -- sh -c 'echo ready; exec sleep 100'
expect_exit 0 'Restored 3 rows' tombstone undo app.db

report
