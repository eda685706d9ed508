#!/bin/sh
# Alembic's autogenerate, over a SQLAlchemy blog.
# Usage: alembic.sh EXTENSION
set -eu
# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  python3 app.py "$@"
}

generate_and_migrate() {
  alembic revision --autogenerate --rev-id "step$STEP" && sh alembic-migrate.sh
}

refuses_to_drop_the_trash() {
  expect_failure 'not authorized' app load migrate
  expect_success '' sql 'SELECT tombstone_sync()'
  expect_nothing_lost
}

mkdir migrations/versions
expect_success '' alembic revision --autogenerate --rev-id step1
expect_success '' alembic upgrade head
use_the_blog

scenario survives_migrations generate_and_migrate
expect_failure '' grep -r --include '*.py' tombstone migrations/versions
scenario refuses_to_wipe_comments app load enforce migrate
scenario file_refuses_to_wipe_comments python3 app.py enforce migrate
scenario resets_between_tests
scenario resets_soft_tables
scenario warns_of_marking alembic_version

# From here on the filter lets Tombstone's tables through, and the one migration drops them.
rm migrations/versions/step[23]*.py
sed 's/"_tombstone_", //' migrations/env.py >unfiltered.py
mv unfiltered.py migrations/env.py
scenario expect_success '' alembic revision --autogenerate
expect_success '' grep -rq "drop_table('_tombstone_log')" migrations/versions
scenario refuses_to_drop_the_trash
scenario reports_loss_in posts alembic upgrade head
scenario is_repaired_after alembic upgrade head

report
