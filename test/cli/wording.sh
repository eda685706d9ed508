#!/bin/sh
# ext/cli/base/reword.c turns the SQL in the extension's messages into commands and flags. It goes by
# their wording, so each of its phrases is drawn from the extension here.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"

# Usage: rebuild_posts COLUMN
rebuild_posts() {
  echo "CREATE TABLE new_posts(id INTEGER PRIMARY KEY, $1 TEXT);
    INSERT INTO new_posts SELECT * FROM posts; DROP TABLE posts"
}
rename='ALTER TABLE new_posts RENAME TO posts'

new_blog
expect_exit 0 'warning: even with foreign keys off, ON DELETE CASCADE' tombstone enable app.db

marked_blog
expect_exit 0 '; --reuse-keys false prevents that' tombstone status app.db
expect_refusal 1 'set --deleted to "restore" or "purge"' tombstone uninstall app.db --yes
expect_refusal 1 'only one of --older-than, --before and --all' tombstone purge app.db --all --older-than 1d --yes
expect_refusal 1 'pass --older-than, --before or --all' tombstone purge app.db posts --yes
expect_refusal 1 "; 'tombstone log' has those that can be undone" tombstone undo app.db 99
sql app.db "INSERT INTO posts VALUES (9, 'one')"
expect_refusal 1 'leave such rows with --on-conflict skip' tombstone undo app.db

marked_blog
sql app.db "$(rebuild_posts title)"
expect_exit 1 "look in 'tombstone log' for children" tombstone status app.db

marked_blog
expect_exit 1 "'tombstone sync' with --columns '{\"posts\": {\"title\": \"heading\"}}', with the new name" \
  tombstone migrate app.db -- sql app.db "$(rebuild_posts heading); $rename"
expect_refusal 1 "run 'tombstone sync'" tombstone undo app.db

# Without the note of a migration, only the extension knows of the loss.
marked_blog
expect_exit 137 '' sh -c '"$@" >/dev/null 2>&1; exit' - tombstone migrate app.db -- sh -c "kill -KILL \$PPID"
while tombstone status app.db | grep -q 'still running'; do sleep 0.05; done
rm app.db-migration
sql app.db "DELETE FROM comments; $(rebuild_posts title); $rename"
expect_exit 1 'no row of comments refers to posts any more' tombstone sync app.db

report
