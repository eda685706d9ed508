#!/bin/sh
# enable, status, log, trash, undo, restore, purge and uninstall.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"

strategies() {
  tombstone status app.db | awk 'NR > 1 && !NF { exit } NR > 1 { printf "%s:%s ", $1, $2 }'
}

# The shell's `.load build/tombstone` meets the command first, and must still get the extension.
expect_exit 0 '"posts"' sql :memory: "SELECT load_extension('$(command -v tombstone)');
  CREATE TABLE posts(a); SELECT tombstone_enable_all()"

# An accident, and its undo.
new_blog
expect_no_change 0 'Would mark 2 tables' tombstone enable app.db --dry-run
expect_exit 0 'Marked 2 tables:
table     strategy  live  deleted
comments  trash        3        0
posts     trash        3        0' tombstone enable app.db
expect_output 'comments:trash posts:trash schema_migrations:not ' strategies
expect_output '{"strategy":"trash","guard_drop":true}' sql app.db 'SELECT DISTINCT options FROM _tombstone_tables'
expect_output 'The log has no deletes.' tombstone log app.db
expect_output 'posts has no deleted rows.' tombstone trash app.db POSTS
sql app.db 'DELETE FROM comments WHERE id = 3; DELETE FROM posts'
expect_no_change 0 ' posts            5           5' tombstone log app.db
expect_output '["posts"]' json '$[0].tables' tombstone log app.db --json
expect_output '["comments"]' json '$[1].tables' tombstone log app.db --json --limit 0
expect_exit 0 'The newest 1 of 2; --limit 0 shows all.' tombstone log app.db --limit=1
expect_no_change 0 'The newest 2 of 3' tombstone trash app.db posts --limit 2
expect_output '{"id":3,"title":"three"}' json '$[0].row' tombstone trash app.db posts --json
expect_output 3 json '$.tables[1].deleted_rows' tombstone status app.db --json
expect_no_change 0 'Would restore 5 rows' tombstone undo app.db --dry-run
expect_output 'Restored 5 rows of action 2:
  2  comments
  3  posts' tombstone undo app.db --actor ann
expect_rows '3|2'
expect_output ann sql app.db "SELECT actor FROM tombstone_log WHERE op = 'undo'"
expect_output '{"comments":1}' json '$.tables' tombstone undo --json app.db 1
expect_refusal 1 'nothing to undo' tombstone undo app.db
sql app.db 'DELETE FROM comments; DELETE FROM posts'
expect_no_change 0 'Would restore 6 rows:' tombstone undo app.db --since 1600000000 --dry-run
expect_exit 0 'Restored 6 rows:' tombstone undo app.db --since '10 minutes'
expect_rows '3|3'

# The flags of enable. A second run keeps what the first one chose.
new_blog
sql app.db 'CREATE TABLE users(id INTEGER PRIMARY KEY, active INT NOT NULL); INSERT INTO users VALUES (1, 1), (2, 0)'
expect_exit 0 'users  soft         1        1' tombstone enable app.db users --strategy soft --column active --live true
expect_exit 0 '; --reuse-keys false prevents that' tombstone enable app.db --except posts --retention 30d
expect_output 'comments:trash posts:not schema_migrations:not users:soft ' strategies
expect_output 30d json '$.tables[3].retention' tombstone status app.db --json
expect_output trash json '$.tables[0].strategy' tombstone enable app.db posts --reuse-keys false --json
expect_exit 0 AUTOINCREMENT sql app.db "SELECT sql FROM sqlite_schema WHERE name = 'posts'"
expect_exit 0 'belongs to a migration tool' tombstone enable app.db schema_migrations

# Conflicts.
marked_blog
sql app.db "INSERT INTO posts VALUES (4, 'one')"
expect_refusal 1 'leave such rows with --on-conflict skip' tombstone undo app.db
expect_exit 0 'Left deleted, as a key or unique value is taken: 3 rows.' tombstone undo app.db --on-conflict skip
sql app.db "UPDATE posts SET id = 1, title = 'new' WHERE id = 4"
expect_refusal 1 'cannot restore' tombstone restore app.db posts 1 --on-key-conflict fail
expect_no_change 0 'Would restore 1 row:' tombstone restore app.db posts 1 --cascade false --dry-run
expect_exit 0 'posts 1 returns as 4, as its key is taken.' tombstone restore app.db posts 1
expect_rows '4|3'

# A trigger's refusal is no conflict, whatever its words.
undo_is_refused() {
  ! tombstone undo app.db
}
marked_blog
sql app.db "CREATE TRIGGER closed BEFORE INSERT ON posts BEGIN SELECT RAISE(ABORT, 'no key now'); END"
expect_output 'tombstone: no key now' undo_is_refused

# Each key that trash shows is one that restore takes.
new_blog
sql app.db "CREATE TABLE \"o'd d\"(k PRIMARY KEY); INSERT INTO \"o'd d\" VALUES (-1), ('01'), (x'0aff'), (1.5), ('--x');
  CREATE TABLE pairs(a, b, PRIMARY KEY (a, b)); INSERT INTO pairs VALUES (1, 'b')"
tombstone enable app.db >/dev/null 2>&1
sql app.db "DELETE FROM \"o'd d\"; DELETE FROM pairs"
for table in "o'd d" pairs; do
  tombstone trash app.db "$table" | awk 'NR > 1 { print $1 }' >keys
  while read -r key; do
    expect_exit 0 'Restored 1 row' tombstone restore app.db "$table" -- "$key"
  done <keys
done
expect_output '5|1' sql app.db "SELECT count(*), (SELECT count(*) FROM pairs) FROM \"o'd d\""
expect_refusal 1 'no deleted row has that key' tombstone restore app.db posts -1

# Stored text sends no control code, and JSON loses no value.
new_blog
bad="char(27) || '[2J' || char(7, 10, 155, 8238, 233, 0) || CAST(x'ff' AS TEXT)"
name=$(printf 'a\033b')
sql app.db "CREATE TABLE \"$name\"(\"$name\", r, b, long);
  INSERT INTO \"$name\" VALUES ($bad, 0.1 + 0.2, x'00ff', printf('%.300c', 'x')), ('\"\\', 9e999, NULL, '')"
expect_exit 0 'a\x1bb' tombstone enable app.db
sql app.db "DELETE FROM \"$name\""
expect_exit 0 '\x1b[2J\x07\n\u009b\u202eé\x00\xff' tombstone trash app.db "$name"
expect_exit 0 '(2 bytes)  xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' tombstone trash app.db "$name"
expect_exit 0 '{"a\u001bb":"\u001b[2J\u0007\n\u009b\u202eé\u0000\ufffd","r":0.30000000000000004,"b":{"hex":"00ff"}' \
  tombstone trash app.db "$name" --json
expect_exit 0 '{"a\u001bb":"\"\\","r":9e999,"b":null,"long":""}' tombstone trash app.db "$name" --json
for command in status log undo; do
  expect_exit 0 'a\x1bb' tombstone "$command" app.db
done
expect_refusal 2 'has no table a\x1bbc' tombstone trash app.db "${name}c"

# An error among the findings, and its fix.
marked_blog
expect_no_change 0 'info (reusable_keys)' tombstone status app.db
sql app.db 'ALTER TABLE posts ADD COLUMN stars INT'
expect_exit 1 '  fix: tombstone sync app.db' tombstone status app.db
expect_output out_of_sync json '$.findings[0].code' tombstone status app.db --json
expect_no_change 0 'Would sync app.db.' tombstone sync app.db --dry-run
expect_output 'Synced app.db.' tombstone sync app.db
expect_exit 0 'posts' tombstone status app.db

# purge.
marked_blog
expect_refusal 2 'without a terminal this needs --yes' tombstone purge app.db --all
expect_exit 0 'No row is past a retention' tombstone purge app.db --yes
expect_exit 0 'Destroyed 0 rows.' tombstone purge app.db --yes --older-than 1d
expect_exit 0 'Destroyed 0 rows.' tombstone purge app.db --yes --before 2020-01-01
expect_no_change 0 'Would destroy 3 rows:' tombstone purge app.db --all --dry-run --yes
expect_output 2 json '$.rows' tombstone purge app.db comments --all --yes --json
sql app.db 'DELETE FROM posts'
expect_exit 0 'More rows remain.' tombstone purge app.db --all --yes --limit 1 --chunk 1
expect_exit 0 'Destroyed' tombstone purge app.db --all --yes
expect_output '[]' tombstone trash app.db posts --json

# A row that another refers to is not purged.
new_blog
sql app.db 'CREATE TABLE users(id INTEGER PRIMARY KEY); CREATE TABLE bills(user REFERENCES users);
  INSERT INTO users VALUES (1); INSERT INTO bills VALUES (1)'
tombstone enable app.db users --strategy soft >/dev/null 2>&1
sql app.db "UPDATE users SET deleted_at = '2020-01-01T00:00:00.000Z'"
expect_exit 0 'Kept, as live or unexpired rows depend on them: 1 row.' tombstone purge app.db --all --yes

# uninstall.
marked_blog
expect_refusal 2 'needs --yes' tombstone uninstall app.db --deleted purge
expect_refusal 1 'set --deleted to "restore" or "purge"' tombstone uninstall app.db --yes
expect_no_change 0 'comments             2  destroyed' tombstone uninstall app.db --deleted purge --dry-run
expect_exit 0 'posts                1  restored' tombstone uninstall app.db --deleted restore --yes
expect_rows '3|3'
expect_output 0 sql app.db "SELECT count(*) FROM sqlite_schema WHERE name LIKE '%tombstone%'"
expect_refusal 3 'Tombstone is not installed in app.db' tombstone uninstall app.db --yes
marked_blog
sql app.db 'DROP TABLE _tombstone_tables; DROP TABLE _tombstone_meta'
expect_exit 0 'Removed Tombstone' tombstone uninstall app.db --deleted purge --yes
expect_output 0 sql app.db "SELECT count(*) FROM sqlite_schema WHERE name LIKE '%tombstone%'"

report
