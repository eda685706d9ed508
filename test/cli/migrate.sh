#!/bin/sh
# migrate and sync.
# shellcheck disable=SC2016 # The migration's shell expands what is in single quotes.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"

rebuild='CREATE TABLE new_posts(id INTEGER PRIMARY KEY, title TEXT UNIQUE, stars INT DEFAULT 3);
  INSERT INTO new_posts(id, title) SELECT id, title FROM posts; DROP TABLE posts;'
rename='ALTER TABLE new_posts RENAME TO posts'

# Usage: migrate SQL [FLAG...]
migrate() {
  statements=$1
  shift
  tombstone migrate app.db "$@" -- sql app.db "$statements"
}

count_files() {
  find . -name "$1" | wc -l | tr -d ' '
}

expect_finished() {
  expect_exit 0 'posts' tombstone status app.db
  expect_output 0 count_files '*-migration'
}

# A rebuild keeps the trash, and each run makes a copy of its own.
marked_blog
chmod 640 app.db
expect_no_change 0 'Would copy app.db to' migrate "$rebuild $rename" --dry-run
expect_exit 0 'Synced app.db; no rows vanished; the copy from before the migration is /' migrate "$rebuild $rename"
expect_finished
first=$(echo app.db.*.bak)
sum=$(cksum "$first")
expect_exit 0 -rw-r----- ls -l "$first"
expect_exit 0 'Restored 3 rows' tombstone undo app.db
expect_output '1|one|3' sql app.db 'SELECT * FROM posts WHERE id = 1'
expect_output 0 json '$.command_exit_code' migrate 'SELECT 1' --json
expect_exit 0 'if this run is killed, finish with: tombstone sync app.db' migrate ''
expect_output 3 count_files '*.bak'
expect_output "$sum" cksum "$first"
expect_exit 0 'Restored 3 rows' tombstone undo "$first"

# The sync may have to rebuild a parent itself.
tombstone enable app.db posts --reuse-keys false >/dev/null 2>&1
expect_exit 0 'no rows vanished' migrate "$rebuild $rename"
expect_exit 0 AUTOINCREMENT sql app.db "SELECT sql FROM sqlite_schema WHERE name = 'posts'"

# There is no shell, and the flags after -- are the command's.
expect_exit 0 '$HOME; * --json --help' tombstone migrate app.db -- printf '%s ' '$HOME;' '*' --json --help

# The copy has what is only in the WAL, and the same rowids.
marked_blog
expect_exit 0 Synced sql app.db "PRAGMA journal_mode = WAL; CREATE TABLE bag(a); INSERT INTO bag(rowid, a) VALUES (7, 'new')" \
  tombstone migrate app.db --copy before.db -- test -s app.db-wal
expect_output 1 count_files 'before.db*'
expect_output '7|new' sql before.db 'SELECT rowid, a FROM bag'

# With foreign keys on, the DROP is refused.
marked_blog
expect_exit 1 'run PRAGMA foreign_keys = OFF first' migrate "PRAGMA foreign_keys = ON; BEGIN; $rebuild $rename; COMMIT"
expect_rows '2|1'
expect_finished

# It reaches a child that has been rebuilt first. That is reported, even if no row has gone.
# Usage: rebuild_both ACTION
rebuild_both() {
  echo "PRAGMA foreign_keys = ON;
    CREATE TABLE new_comments(id INTEGER PRIMARY KEY, post INT REFERENCES posts ON DELETE $1, body TEXT);
    INSERT INTO new_comments SELECT * FROM comments; DROP TABLE comments;
    ALTER TABLE new_comments RENAME TO comments; $rebuild $rename"
}
expect_exit 1 'lost rows or protection in comments' migrate "$(rebuild_both 'SET NULL')"
expect_finished
marked_blog
expect_exit 1 'tombstone: comments: lost 1 of 1 live row
tombstone: the migration lost rows or protection in comments; the copy from before the migration is /' \
  migrate "$(rebuild_both CASCADE)" --copy before.db
expect_rows '2|0'
expect_output c sql before.db 'SELECT body FROM comments'
expect_finished
expect_exit 0 'posts: lost 1 of 2 live rows' migrate 'DELETE FROM posts WHERE id = 2' --allow-loss
expect_output '[{"table":"posts","renamed_to":null,"dropped":false,"unmarked":false,"live_before":1,"live_after":0,"deleted_before":1,"deleted_after":1}]' \
  json '$.losses' migrate 'DELETE FROM posts' --json

# A command that fails.
marked_blog
expect_exit 1 'sh failed with exit code 7; the copy from before' tombstone migrate app.db --allow-loss -- sh -c 'exit 7'
expect_output 7 json '$.command_exit_code' tombstone migrate app.db --json -- sh -c 'exit 7'
expect_exit 1 'exit code 1, and the migration lost rows or protection in comments' migrate 'DELETE FROM comments; oops'
expect_finished

# One that cannot start after all.
marked_blog
printf '#!/no/such/interpreter\n' >tool
chmod +x tool
expect_exit 2 "cannot run './tool': its interpreter does not exist" tombstone migrate app.db -- ./tool
expect_finished
expect_output 0 count_files '*.bak'

# Renamed tables, marked or not, have lost nothing; nor has a tool that takes a migration back.
marked_blog
sql app.db "CREATE TABLE tags(id, name); CREATE TABLE users(id INTEGER PRIMARY KEY, name); CREATE TABLE unused(a);
  INSERT INTO tags VALUES (1, 'a'), (2, 'b'); INSERT INTO users VALUES (1, 'ann'), (2, 'bob')"
tombstone enable app.db users --strategy soft --strict true >/dev/null 2>&1
sql app.db "UPDATE users SET deleted_at = '2020-01-01T00:00:00.000Z' WHERE id = 2"
expect_exit 0 'no rows vanished' migrate 'ALTER TABLE posts RENAME TO articles; UPDATE articles SET title = upper(title);
  ALTER TABLE tags RENAME TO labels; ALTER TABLE labels RENAME name TO text; ALTER TABLE users RENAME TO people;
  DROP TABLE unused; DELETE FROM schema_migrations'
expect_exit 1 'articles: renamed to posts; lost 1 of 2 live rows' migrate 'ALTER TABLE articles RENAME TO posts; DELETE FROM posts WHERE id = 3'
expect_exit 1 'people: lost 1 of 1 deleted row' migrate 'DELETE FROM people WHERE id = 2'

# A new table is not taken for a dropped one.
expect_exit 1 'labels: dropped; lost 2 of 2 live rows' migrate "DROP TABLE labels; CREATE TABLE colours(id, text); INSERT INTO colours VALUES (1, 'red'), (2, 'blue')"
expect_exit 1 'comments: dropped; lost 1 of 1 live row
' migrate 'DROP TABLE comments'

# A rebuild under another name leaves the table unmarked.
marked_blog
expect_exit 1 'comments: renamed to remarks; no longer marked; lost 2 of 2 deleted rows' \
  migrate 'CREATE TABLE remarks AS SELECT * FROM comments; DROP TABLE comments'

# A tool that drops the trash, or all that it does not know.
marked_blog
expect_exit 1 'comments: lost 2 of 2 deleted rows' migrate 'DROP TABLE _tombstone_trash_1'
expect_finished
marked_blog
drops=$(sql app.db "SELECT 'DROP TABLE ' || name || ';' FROM sqlite_schema WHERE type = 'table' AND name GLOB '_tombstone_*'")
expect_exit 1 'lost 1 of 1 deleted row' migrate "$drops"
expect_finished

# A tool that replaces the file, removes it, or ruins it.
new_blog
fresh=$PWD/app.db
marked_blog
expect_exit 0 'no rows vanished' tombstone migrate app.db -- sh -c 'cp app.db new.db && mv new.db app.db'
expect_finished
expect_exit 1 'posts: no longer marked; lost 1 of 1 deleted row' tombstone migrate app.db -- mv "$fresh" app.db
expect_exit 1 'app.db is gone after rm; the copy from before the migration is' tombstone migrate app.db -- rm app.db
expect_output 0 count_files app.db
marked_blog
expect_exit 1 'app.db is not a SQLite database' tombstone migrate app.db --copy before.db -- sh -c 'echo oops >app.db'
cp before.db app.db
expect_exit 0 'no rows vanished' tombstone sync app.db

# A sync that has a question.
marked_blog
expect_exit 1 'finish with: tombstone sync app.db --columns JSON' migrate "CREATE TABLE new_posts(id INTEGER PRIMARY KEY, heading TEXT);
  INSERT INTO new_posts SELECT * FROM posts; DROP TABLE posts; $rename"
expect_no_change 1 "with --columns '{\"posts\": {\"title\": \"heading\"}}'" tombstone sync app.db
expect_exit 0 'no rows vanished' tombstone sync app.db --columns '{"posts": {"title": "heading"}}'
expect_exit 0 'one' tombstone trash app.db posts

# A rebuild that stops halfway is left for the user to complete.
marked_blog
expect_exit 1 'its rows seem to be in new_posts' migrate "$rebuild oops"
sql app.db "$rename"
expect_exit 0 'no rows vanished' tombstone sync app.db
expect_exit 0 'Restored 3 rows' tombstone undo app.db

# A file that is out of sync at the start, and a migration that marks its new table.
marked_blog
sql app.db 'ALTER TABLE posts ADD COLUMN stars INT'
expect_exit 1 'posts: lost 2 of 2 live rows' migrate 'DELETE FROM posts'
expect_exit 0 'takes effect at' tombstone migrate app.db -- sh -c 'sql app.db "CREATE TABLE tags(a)" && tombstone enable app.db tags'
expect_output 'tags has no deleted rows.' tombstone trash app.db tags

# A signal is passed on, and the sync still runs.
marked_blog
expect_exit 1 'sh failed with exit code 9' tombstone migrate app.db -- \
  sh -c 'trap "exit 9" TERM; kill -TERM $PPID; for _ in $(seq 200); do sleep 0.05; done'
expect_finished
expect_exit 1 'sh was ended by signal 9' tombstone migrate app.db -- sh -c 'kill -KILL $$'
expect_finished

# While it runs, nothing else may finish it.
expect_exit 1 'is still running' tombstone migrate app.db -- tombstone status app.db
expect_exit 1 'tombstone failed with exit code 4' tombstone migrate app.db -- tombstone sync app.db
expect_exit 1 'tombstone failed with exit code 4' tombstone migrate app.db -- tombstone migrate app.db -- true

# It is killed, and its command goes on for a while.
marked_blog
expect_exit 137 '' sh -c '"$@" >/dev/null 2>&1; exit' - tombstone migrate app.db --copy before.db -- \
  sh -c 'sql app.db "DELETE FROM comments"; kill -KILL $PPID; until [ -e end ] || [ ! -e app.db ]; do sleep 0.05; done'
expect_refusal 4 'is still running' tombstone sync app.db
touch end
while tombstone status app.db | grep -q 'still running'; do sleep 0.05; done
advice='before.db; finish it with: tombstone sync app.db'
expect_exit 1 "$advice" tombstone status app.db
expect_refusal 1 "$advice" tombstone migrate app.db -- touch ran
expect_refusal 1 "$advice" tombstone uninstall app.db --yes
expect_refusal 1 "run 'tombstone sync'" tombstone undo app.db
expect_no_change 1 'comments: lost 1 of 1 live row' tombstone sync app.db --dry-run
expect_exit 1 'comments: lost 1 of 1 live row' tombstone sync app.db
expect_finished

# A suspension that is someone else's.
tombstone migrate app.db -- cp app.db suspended.db >/dev/null 2>&1
expect_refusal 1 'suspended.db is suspended already' tombstone migrate suspended.db -- touch ran
expect_output 'Synced suspended.db.' tombstone sync suspended.db

report
