#!/bin/sh
# Drizzle's queries, migrate() and push, with drizzle-kit 0.31 or 1.0.
# Usage: drizzle.sh EXTENSION FOLDER_WITH_NODE_MODULES
set -eu
# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  node app.js "$@"
}

generate_and_migrate() {
  drizzle-kit generate && sh drizzle-migrate.sh
}

pushes_no_change() {
  expect_output '' sql 'CREATE TRIGGER listener
    INSTEAD OF INSERT ON tombstone_events BEGIN SELECT 1; END'
  expect_success 'No changes' sh drizzle-push.sh
  expect_output 1 sql "SELECT count(*) FROM sqlite_schema WHERE name = 'listener'"
  expect_success '' drizzle-kit push
  expect_success '' sql 'SELECT tombstone_sync()'
  expect_nothing_lost
}

pulled_tables() {
  sed -n 's/.*sqliteTable("\([^"]*\)".*/\1/p' drizzle/schema.ts |
    grep -v __drizzle_migrations | sort
}

pulls() {
  rm -r drizzle
  expect_success '' drizzle-kit pull
  expect_output "$(lines comments posts)" pulled_tables
}

strands_rows_in_a_bare_push() {
  STEP=2
  expect_success '' sh drizzle-push.sh
  STEP=3
  expect_failure 'error in trigger' drizzle-kit push
  expect_stranded_rows_mended __new_posts
}

# drizzle-kit 0.31 does not print SQLite's message.
kit_cannot_wipe_comments() {
  expect_failure 'drizzle-kit failed' tombstone migrate app.db -- drizzle-kit migrate
  expect_nothing_lost
}

is_old_kit() {
  grep -q '"version": "0\.31\.' node_modules/drizzle-kit/package.json
}

# drizzle-kit 0.31 drops Tombstone's tables, goes on to rebuild comments, and stops halfway. No copy
# of that table's set-up is left, so it must be marked again.
is_repaired_after_half_a_rebuild() {
  live=$(contents)
  expect_failure 'error in ' push-unfiltered.sh
  follow_the_doctor
  expect_output "$live" contents
  expect_output comments sql "SELECT table_name FROM tombstone_doctor WHERE code = 'unmarked_child'"
  expect_failure 'comments is not marked' app delete:1
  expect_success '' sh mark.sh
  expect_healthy
  expect_delete_is_undone
}

if is_old_kit; then cp drizzle-0.31/* .; fi
expect_success '' drizzle-kit generate
expect_output '' app migrate
use_the_blog

scenario survives_migrations generate_and_migrate
scenario refuses_to_wipe_comments app load migrate
scenario file_refuses_to_wipe_comments node app.js migrate
scenario kit_cannot_wipe_comments
scenario survives_migrations sh drizzle-push.sh
scenario pushes_no_change
scenario pulls
scenario strands_rows_in_a_bare_push
scenario reports_loss_in comments push-unfiltered.sh
if is_old_kit; then
  scenario is_repaired_after_half_a_rebuild
else
  scenario is_repaired_after push-unfiltered.sh
fi
scenario resets_between_tests
scenario resets_soft_tables
scenario warns_of_marking __drizzle_migrations

report
