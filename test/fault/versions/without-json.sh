#!/bin/sh
# On a SQLite that was built with SQLITE_OMIT_JSON, loading must say so.
# Usage: without-json.sh RUNNER EXTENSION FOLDER
set -eu
# shellcheck source=test/support/checks.sh
. "$(dirname "$0")/../../support/checks.sh"

printf 'statement ok\nSELECT 1\n' >"$scratch/new.test"
printf '%s\n' 'connection copier plain' '' 'statement ok' \
  "ATTACH 'test/format/1.db' AS marked; VACUUM marked INTO '\$DIR/test.db'" '' \
  'connection main' >"$scratch/marked.test"
for database in new marked; do
  expect_failure 'built without them (SQLITE_OMIT_JSON)' \
    env LD_LIBRARY_PATH="$3" "$1" --extension "$2" "$scratch/$database.test"
done
report
