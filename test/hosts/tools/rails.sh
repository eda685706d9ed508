#!/bin/sh
# Active Record's migrations, schema dumps and fixtures.
# Usage: rails.sh EXTENSION
set -eu
# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  bin/rails "$@"
}

# A schema.rb has no triggers, so its database is unmarked, with or without Tombstone's tables.
# Usage: loads_schema_rb [COMMAND]
loads_schema_rb() {
  expect_output '' app "$@" db:schema:dump
  rm app.db
  expect_output '' app db:schema:load fill
  expect_success '' sh mark.sh
  expect_healthy
  expect_delete_is_undone
}

loads_structure_sql() {
  expect_output '' app bare sql db:schema:dump
  rm app.db
  # Active Record 6.1 dumps sqlite_sequence too, and the shell complains of that.
  expect_success '' app bare sql db:schema:load
  expect_empty_and_marked
}

# db:migrate dumps the schema while Tombstone is still suspended.
loads_structure_sql_of_a_migration() {
  expect_success '' tombstone migrate app.db -- bin/rails bare sql db:schema:dump
  rm app.db
  expect_success '' app bare sql db:schema:load
  expect_success '' tombstone sync app.db
  expect_empty_and_marked
}

truncates_every_table() {
  expect_output '' app bare truncate
  expect_empty_and_marked
}

# Usage: loads_fixtures STRATEGY
loads_fixtures() {
  cp unmarked.db app.db
  expect_success '' sql "SELECT tombstone_enable_all('{\"strategy\": \"$1\", \"cascade\": true,
    \"except\": [\"schema_migrations\", \"ar_internal_metadata\"]}')" \
    'DELETE FROM posts_live WHERE id = 2'
  expect_output '' app load helper fixtures fixtures
  expect_output "$(lines "1,'One','A fixture'" "1,1,'First'")" contents
  expect_empty_trash
}

expect_output '' app db:migrate
use_the_blog

scenario survives_migrations sh rails-migrate.sh
scenario refuses_to_wipe_comments app bare load db:migrate
scenario file_refuses_to_wipe_comments bin/rails bare db:migrate
scenario loads_schema_rb
expect_failure '' grep 'create_table "_tombstone' db/schema.rb
scenario loads_schema_rb bare
scenario loads_structure_sql
scenario loads_structure_sql_of_a_migration
scenario truncates_every_table
scenario resets_between_tests
scenario resets_soft_tables
scenario loads_fixtures trash
scenario loads_fixtures soft
scenario warns_of_marking schema_migrations

report
