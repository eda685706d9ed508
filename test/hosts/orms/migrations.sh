#!/bin/sh
# Django's and Alembic's own migrations, over tables that hold deleted and trashed rows.
# Usage: migrations.sh EXTENSION django|sqlalchemy
#
# trash.sh describes the application's commands. Step 2 rebuilds all three tables, step 3 renames
# posts.body to content in a rebuild, and step 4 adds posts.views as NOT NULL with a default.
set -eu
# shellcheck source=test/hosts/orms/project.sh
. "$(dirname "$0")/project.sh"

export LOAD=

# Usage: contents BODY_COLUMN
contents() {
  sql '.mode quote' "SELECT id, title, $1 FROM posts ORDER BY id" \
    'SELECT id, post_id, text FROM comments ORDER BY id' \
    'SELECT id, name, deleted_at FROM tags ORDER BY id'
}

# Unlike Django, SQLAlchemy declares no AUTOINCREMENT on the two trash tables.
findings=
if [ "$orm" = sqlalchemy ]; then findings=$(lines reusable_keys reusable_keys); fi

# Usage: expect_undo_works BODY_COLUMN
expect_undo_works() {
  expect_output "$findings" sql 'SELECT code FROM tombstone_doctor'
  expect_success '"tags":1' undo_recent
  expect_output "$original" contents "$1"
}

expect_rebuilt_and_guarded() {
  expect_output 2 sql "SELECT count(*) FROM sqlite_schema
    WHERE name IN ('posts', 'tags') AND sql LIKE '%varchar(200)%'"
  expect_failure 'tombstone: ' sqlite3 app.db 'DELETE FROM tags'
  expect_output '3 deleted' app delete:1
  expect_output 1 sql "SELECT count(*) FROM posts_trash WHERE title = 'One'"
}

survives_a_rebuild() {
  expect_output '' app migrate:2
  expect_rebuilt_and_guarded
  expect_undo_works body
}

asks_about_a_renamed_column() {
  mend="tombstone_sync('{\"columns\": {\"posts\": {\"body\": \"content\"}}}')"
  expect_failure "$mend" app migrate:3
  expect_failure 'tombstone_sync()' sql 'SELECT tombstone_undo()'
  expect_success '' sql "SELECT $mend"
  expect_undo_works content
  # What follows needs the same rows in the trash again.
  expect_output '3 deleted' app delete:2
}

# Django keeps a default to itself, where Alembic's server_default reaches the schema.
fills_a_required_column() {
  expect_output '' app migrate:4
  if [ "$orm" = django ]; then
    expect_failure posts.views sql 'SELECT tombstone_undo()'
    expect_output '' sql '.read fill-trash.sql'
  fi
  expect_success '"posts":1' undo_recent
  expect_output "$original" contents content
  expect_output 0 sql 'SELECT views FROM posts WHERE id = 2'
}

refuses_a_bare_rebuild() {
  expect_failure 'see tombstone_suspend' app migrate-bare:2
  cp app.db refused.db
  expect_undo_works body
  mv refused.db app.db
  if [ "$orm" = sqlalchemy ]; then expect_output '' sql 'DROP TABLE _alembic_tmp_posts'; fi
  survives_a_rebuild
}

# With this pragma SQLite does not look at other triggers when it renames, so the rebuild succeeds.
notices_lost_triggers() {
  expect_output '' app pragma:legacy_alter_table=ON migrate-bare:2
  expect_success out_of_sync sql 'SELECT code FROM tombstone_doctor'
  expect_failure 'tombstone_sync()' sql 'SELECT tombstone_undo()'
  expect_success '' sql 'SELECT tombstone_sync()'
  expect_rebuilt_and_guarded
  expect_undo_works body
}

# The bracket must do no harm before anything is marked.
expect_output '' app migrate:1 fill
expect_success '' sql "INSERT INTO tags(name) VALUES ('old'), ('new')" \
  "SELECT tombstone_enable('tags')" '.read trash.sql'
original=$(contents body)
expect_output '' sql "DELETE FROM tags_live WHERE name = 'old'"
expect_output '3 deleted' app delete:2
cp app.db start.db

scenario survives_a_rebuild
scenario asks_about_a_renamed_column
fills_a_required_column
scenario refuses_a_bare_rebuild
scenario notices_lost_triggers

LOAD=1
scenario survives_a_rebuild

report
