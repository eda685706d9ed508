#!/bin/sh
# Knex's queries and migrations.
# Usage: knex.sh EXTENSION FOLDER_WITH_NODE_MODULES
set -eu
# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  node app.js "$@"
}

migrate() {
  cp steps/"$STEP"_*.js migrations
  sh knex-migrate.sh
}

mkdir -p migrations
cp steps/1_create.js migrations
expect_success '' knex migrate:latest
use_the_blog

scenario survives_migrations migrate
scenario refuses_to_wipe_comments app load migrate
scenario file_refuses_to_wipe_comments knex migrate:latest
scenario resets_between_tests
scenario resets_soft_tables
scenario warns_of_marking knex_migrations

report
