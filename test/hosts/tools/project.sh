# shellcheck shell=sh
# Sourced by a test that is run as: TOOL.sh EXTENSION [FOLDER_WITH_NODE_MODULES]
# It goes to a scratch copy of that tool's blog, with the snippets of the docs added.
#
# Each blog has three steps: 1 creates posts and comments, 2 adds posts.stars, and 3 makes
# posts.body NOT NULL, which takes a rebuild. The test defines `app`, which takes these commands:
#   fill          three posts, with two comments each
#   upsert:TITLE  add a post with the body "New", or set its body to "Edited"; print the body
#   delete:ID     delete a post with RETURNING, and print its title
#   reset         empty the database as the docs say

root=$(cd "$(dirname "$0")/../../.." && pwd)
build=$(cd "$(dirname "$1")" && pwd)
# shellcheck source=test/support/checks.sh
. "$root/test/support/checks.sh"
export EXTENSION="$build/${1##*/}" STEP=1
PATH=$scratch/bin:$scratch/node_modules/.bin:$build:$PATH
if [ $# -gt 1 ]; then ln -s "$(cd "$2" && pwd)/node_modules" "$scratch"; fi
cp -R "$root/test/hosts/tools/apps/$(basename "$0" .sh)/." "$scratch"
cd "$scratch" || exit
mkdir -p bin orms
ln -s "$(command -v "$PYTHON")" bin/python3
awk -f "$root/test/hosts/orms/snippets.awk" "$root/docs/tools.md"
# That page refers to this one for how to load the extension.
(cd orms && awk -f "$root/test/hosts/orms/snippets.awk" "$root/docs/orms.md")
# A tool that asks a question must not wait for an answer.
exec </dev/null

# Usage: sql COMMAND...; the sqlite3 shell with the extension loaded.
sql() {
  sqlite3 -batch -bail -init /dev/null -cmd ".load \"$EXTENSION\"" app.db "$@"
}

# Usage: lines LINE...
lines() {
  printf '%s\n' "$@"
}

contents() {
  sql '.mode quote' 'SELECT id, title, body FROM posts ORDER BY id' \
    'SELECT id, post_id, text FROM comments ORDER BY id'
}

# Uses the blog of step 1, and leaves it marked in start.db, with post 2 in the trash.
use_the_blog() {
  expect_output '' app fill
  cp app.db unmarked.db
  expect_success '' sh mark.sh
  expect_output "$(lines comments posts)" sql \
    "SELECT name FROM tombstone_tables WHERE strategy = 'trash' ORDER BY name"
  expect_output "$(lines Edited New)" app upsert:One upsert:Four
  original=$(contents)
  expect_output Two app delete:2
  expect_output '1|2' count_trash
  cp app.db start.db
  # Every scenario would fail too.
  [ "$failed" -eq 0 ] || report
}

count_trash() {
  sql 'SELECT (SELECT count(*) FROM posts_trash), (SELECT count(*) FROM comments_trash)'
}

# Usage: scenario FUNCTION [ARGUMENT...]; runs it on a fresh copy of start.db.
scenario() {
  rm -f app.db*
  cp start.db app.db
  STEP=1
  failed_before=$failed
  "$@"
  [ "$failed" -eq "$failed_before" ] || echo "  in the scenario: $*"
}

expect_healthy() {
  expect_output '' sql 'PRAGMA foreign_key_check' "SELECT code, message FROM tombstone_doctor
    WHERE severity = 'error' OR code IN ('out_of_sync', 'suspended', 'missing_index')"
}

expect_delete_is_undone() {
  before=$(contents)
  expect_output One app delete:1
  expect_success '' tombstone undo app.db
  expect_output "$before" contents
}

expect_nothing_lost() {
  expect_healthy
  expect_success '' tombstone undo app.db
  expect_output "$original" contents
}

expect_rebuilt() {
  expect_output "$(lines 'body|1' 'stars|0')" sql "SELECT name, \"notnull\"
    FROM pragma_table_info('posts') WHERE name IN ('body', 'stars') ORDER BY name"
}

# Usage: survives_migrations COMMAND...; the command migrates to $STEP.
survives_migrations() {
  for STEP in 2 3; do expect_success '' "$@"; done
  expect_rebuilt
  expect_nothing_lost
  expect_delete_is_undone
}

# Usage: reports_loss_in TABLE COMMAND...; the copy that is named must have every row.
reports_loss_in() {
  table=$1
  shift
  expect_failure "$table" tombstone migrate app.db -- "$@"
  copy=$(lines "$output" | grep -o 'app\.db[.-][A-Za-z0-9._-]*[A-Za-z0-9]' | tail -n 1)
  expect_success '' mv "$copy" app.db
  expect_nothing_lost
}

# Usage: refuses_to_wipe_comments COMMAND...
# The command loads the extension, and rebuilds with foreign keys on.
refuses_to_wipe_comments() {
  STEP=3
  expect_success '' sql 'SELECT tombstone_suspend()'
  expect_failure 'not authorized' "$@"
  expect_success '' sql 'SELECT tombstone_sync()'
  expect_nothing_lost
}

# Usage: file_refuses_to_wipe_comments COMMAND...
# The same without the extension.
file_refuses_to_wipe_comments() {
  STEP=3
  expect_failure 'run PRAGMA foreign_keys = OFF first' tombstone migrate app.db -- "$@"
  expect_nothing_lost
}

follow_the_doctor() {
  expect_success tombstone_sync sql "SELECT fix FROM tombstone_doctor WHERE severity = 'error'"
  expect_success '' sql "$output"
}

# Usage: is_repaired_after COMMAND...; the command drops Tombstone's tables.
is_repaired_after() {
  live=$(contents)
  expect_success '' "$@"
  expect_output 0 sql "SELECT count(*) FROM sqlite_schema WHERE name = '_tombstone_log'"
  follow_the_doctor
  expect_healthy
  expect_output "$live" contents
  expect_output New app upsert:Five
  expect_delete_is_undone
}

# Usage: expect_stranded_rows_mended TABLE
expect_stranded_rows_mended() {
  expect_output 3 sql "SELECT count(*) FROM $1"
  expect_success "$1" sql "SELECT message FROM tombstone_doctor WHERE severity = 'error'"
  follow_the_doctor
  expect_nothing_lost
}

expect_empty_trash() {
  expect_output '0|0' count_trash
  expect_output 0 sql 'SELECT count(*) FROM tombstone_actions WHERE held'
  expect_healthy
}

expect_empty_and_marked() {
  expect_output '' contents
  expect_empty_trash
  expect_success '' sql "INSERT INTO posts(id, title, body) VALUES (1, 'One', '')" \
    "INSERT INTO comments(post_id, text) VALUES (1, 'First')"
  expect_delete_is_undone
}

resets_between_tests() {
  expect_output '' app reset
  expect_empty_and_marked
}

resets_soft_tables() {
  cp unmarked.db app.db
  expect_success '' sql "SELECT tombstone_enable('comments')" \
    "SELECT tombstone_enable('posts', '{\"cascade\": true}')" 'DELETE FROM posts_live WHERE id = 2'
  expect_output '' app reset
  expect_output '' contents
  expect_empty_trash
  expect_failure 'not authorized' sql 'DELETE FROM posts'
}

# Usage: warns_of_marking TABLE; the table is the tool's own.
warns_of_marking() {
  cp unmarked.db app.db
  expect_success "$1" sql "SELECT tombstone_enable_all('{\"strategy\": \"trash\"}') ->> 'warnings'"
}
