#!/bin/sh
# Prisma's client and db push, on its JavaScript engines. Linux only.
# Usage: prisma.sh EXTENSION FOLDER_WITH_NODE_MODULES
set -eu

# Prisma downloads a native engine unless it is given one. So it gets a useless one, and no network.
if [ -z "${WITHOUT_NETWORK:-}" ]; then
  exec unshare --map-root-user --net env WITHOUT_NETWORK=1 CHECKPOINT_DISABLE=1 \
    PRISMA_SCHEMA_ENGINE_BINARY=/bin/false PRISMA_QUERY_ENGINE_LIBRARY=/bin/false "$0" "$@"
fi

# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  node app.mjs "$@"
}

write_schema() {
  awk -v step="$STEP" '!/\/\/ [0-9]+$/ || index($NF, step)' steps.prisma >schema.prisma
}

push() {
  write_schema
  sh prisma-push.sh
}

strands_rows_in_a_bare_push() {
  STEP=3
  write_schema
  expect_failure RedefineTables prisma db push --skip-generate
  expect_stranded_rows_mended new_posts
}

export NODE_OPTIONS='--require ./exit-when-done.cjs'
write_schema
expect_success '' prisma generate
expect_success '' prisma db push --skip-generate
use_the_blog

sed '/tables: /d' prisma.config.mjs >unfiltered.config.mjs
set -- prisma db push --skip-generate --config unfiltered.config.mjs
scenario expect_failure --accept-data-loss "$@"
expect_nothing_lost
scenario reports_loss_in posts "$@" --accept-data-loss
scenario is_repaired_after "$@" --accept-data-loss
scenario resets_between_tests
scenario survives_migrations push
scenario strands_rows_in_a_bare_push

report
