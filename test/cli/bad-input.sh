#!/bin/sh
# Each bad input gets one line and its exit code, and changes nothing.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"

# Usage: each_writer DATABASE CODE TEXT PROGRAM...
each_writer() {
  file=$1
  shift
  expect_refusal "$@" enable "$file" --retention 1d --timeout 0
  expect_refusal "$@" undo "$file" --timeout 0
  expect_refusal "$@" restore "$file" posts 1 --timeout 0
  expect_refusal "$@" purge "$file" --all --yes --timeout 0
  expect_refusal "$@" uninstall "$file" --deleted purge --yes --timeout 0
  expect_refusal "$@" sync "$file" --timeout 0
  expect_refusal "$@" migrate "$file" --timeout 0.05 -- touch ran
}

each_command() {
  each_writer "$@"
  shift
  expect_refusal "$@" status "$file" --timeout 0
  expect_refusal "$@" log "$file" --timeout 0
  expect_refusal "$@" trash "$file" posts --timeout 0
}

marked_blog
echo 'This is a letter, and not a database.' >letter.txt
cp app.db newer.db
sql newer.db "UPDATE _tombstone_meta SET value = 99 WHERE name = 'format'"
dd if=app.db of=cut.db bs=1024 count=5 2>/dev/null
sql other.db 'CREATE TABLE t(a)'
: >empty.db

each_command missing.db 3 'cannot open missing.db: No such file' tombstone
for command in enable status; do
  expect_refusal 3 'letter.txt is not a SQLite database' tombstone $command letter.txt
  expect_refusal 3 'format' tombstone $command newer.db
  expect_refusal 3 'malformed' tombstone $command cut.db
  expect_refusal 4 'app.db is locked' sql app.db 'BEGIN EXCLUSIVE' tombstone $command app.db --timeout 0
done
each_writer app.db 4 'app.db is locked by another program' sql app.db 'BEGIN IMMEDIATE' tombstone
expect_refusal 3 '. is not a file' tombstone status .
expect_refusal 3 'cannot open :memory:' tombstone enable :memory:
expect_refusal 3 'cannot open file:new.db?mode=rwc' tombstone enable 'file:new.db?mode=rwc'
expect_refusal 3 'no table of other.db is marked; start with: tombstone enable other.db' tombstone undo other.db
expect_refusal 1 'empty.db has no table to mark' tombstone enable empty.db
expect_output 'empty.db has no tables.' tombstone status empty.db

# A reader lets the migration begin, but not commit its suspension.
expect_refusal 4 'is locked' sql app.db 'BEGIN; SELECT 1 FROM posts WHERE 0' tombstone migrate app.db --timeout 0 -- touch ran

expect_refusal 2 'usage: tombstone COMMAND DATABASE' tombstone
expect_refusal 2 "'redo' is not a command" tombstone redo app.db
expect_refusal 2 'usage: tombstone undo DATABASE [ID]' tombstone undo
expect_refusal 2 'usage: tombstone trash DATABASE TABLE' tombstone trash app.db
expect_refusal 2 'usage: tombstone status DATABASE' tombstone status app.db posts
expect_refusal 2 'undo has no flag --dryrun' tombstone undo app.db --dryrun
expect_refusal 2 'log has no flag --dry-run' tombstone log app.db --dry-run
expect_refusal 2 'purge has no flag -y' tombstone purge app.db -y
expect_refusal 2 '--yes takes no value' tombstone purge app.db --all --yes=no
expect_refusal 2 '--since needs a value' tombstone undo app.db --since
expect_refusal 2 '--reason needs a value' tombstone purge app.db --all --yes --reason --dry-run
expect_refusal 2 "--limit takes a whole number, not '-1'" tombstone log app.db --limit -1
expect_refusal 2 '--timeout takes a number of seconds' tombstone log app.db --timeout 5s
expect_refusal 2 '--strategy takes trash|soft|permanent' tombstone enable app.db --strategy 'trash|soft'
expect_refusal 2 '--columns takes JSON' tombstone migrate app.db --columns a=b -- touch ran
expect_refusal 2 "'yesterday' is not an action's id" tombstone undo app.db yesterday
expect_refusal 2 'not both' tombstone undo app.db 1 --since 1h
expect_refusal 1 "there is no such action" tombstone undo app.db 99
expect_refusal 1 "'yesterday' is not a time" tombstone undo app.db --since yesterday
expect_refusal 1 'soon' tombstone enable app.db --retention soon
expect_refusal 2 'app.db has no table post' tombstone enable app.db schema_migrations post
expect_refusal 2 'app.db has no table post' tombstone enable app.db --except post
expect_refusal 2 'app.db has no table post' tombstone restore app.db post 1
expect_refusal 2 'app.db has no table post' tombstone purge app.db post --all --yes
expect_refusal 2 'schema_migrations is not marked' tombstone trash app.db schema_migrations
expect_refusal 1 '_tombstone_log' tombstone enable app.db schema_migrations _tombstone_log
expect_output 2 json '$.exit_code' tombstone undo app.db --oops --json
expect_output 'app.db has no table "x"' json '$.error' tombstone trash app.db '"x"' --json

expect_refusal 2 'usage: tombstone migrate DATABASE -- COMMAND...' tombstone migrate app.db touch ran
expect_refusal 2 'usage: tombstone migrate' tombstone migrate app.db --
expect_refusal 2 "cannot run 'no-such-tool': no such command" tombstone migrate app.db -- no-such-tool
expect_refusal 2 'there is no shell' tombstone migrate app.db -- 'touch ran'
expect_refusal 2 'it is not executable' tombstone migrate app.db -- ./letter.txt
expect_refusal 2 'letter.txt exists' tombstone migrate app.db --copy letter.txt -- touch ran
expect_refusal 3 'cannot create' tombstone migrate app.db --copy no/folder.db -- touch ran

sql app.db 'CREATE TABLE posts_trash(a)'
tombstone sync app.db >/dev/null 2>&1
expect_refusal 1 'the name posts_trash is taken' tombstone trash app.db posts
expect_exit 0 'Restored 3 rows' tombstone restore app.db posts 1

if [ -w /dev/full ]; then
  expect_exit 1 'cannot write the output' sh -c 'tombstone log app.db >/dev/full'
fi

# Permissions. The other user gets a copy of the command, and a folder for what coverage counts.
marked_blog
cp "$(command -v tombstone)" "$scratch/tombstone"
mkdir -m 777 "$scratch/counts"
export GCOV_PREFIX="$scratch/counts"
chmod 755 "$scratch" "$scratch/tombstone" .
chmod 444 app.db
each_writer app.db 3 'app.db is read-only' unprivileged ../tombstone
expect_exit 0 'one' unprivileged ../tombstone trash app.db posts
expect_exit 0 'posts' unprivileged ../tombstone status app.db
chmod 666 app.db
chmod 555 .
expect_refusal 3 'or the folder that it is in, is read-only' unprivileged ../tombstone undo app.db
expect_refusal 3 'Permission denied' unprivileged ../tombstone migrate app.db -- true
chmod 755 .
chmod 000 app.db
expect_refusal 3 'cannot open app.db: Permission denied' unprivileged ../tombstone log app.db

report
