#!/bin/sh
# Checks that records.sh lets the listed records fail, and no others.
# Usage: self-test.sh RUNNER EXTENSION
set -eu
runner=$1
extension=$2
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"

mkdir -p "$scratch/test/sql" "$scratch/build/pages/docs"
printf 'statement ok\nSELECT 1\n' | tee "$scratch/build/pages/a.test" >"$scratch/build/pages/docs/a.test"
printf 'statement error\nSELECT 1\n' >"$scratch/test/sql/a.test"

with_list() {
  printf '%s\n' "$@" >"$scratch/list"
  "$here/records.sh" "$runner" "$extension" "$scratch" "$scratch/list"
}

expect_output '3 passed, 0 failed' with_list 'test/sql/a.test:1 lifted: why'
expect_failure 'test/sql/a.test:1: FAILED' with_list '# nothing'
expect_failure 'build/pages/a.test:1 no longer differs' \
  with_list 'test/sql/a.test:1 lifted: why' 'build/pages/a.test:1 wrong: why'
expect_failure 'list:1: expected' with_list 'test/sql/a.test:1 no reason'

# More failures than the runner shows by default.
set --
: >"$scratch/test/sql/a.test"
while [ $# -lt 25 ]; do
  printf 'statement error\nSELECT 1\n\n' >>"$scratch/test/sql/a.test"
  set -- "$@" "test/sql/a.test:$(($# * 3 + 1)) wrong: why"
done
expect_output '27 passed, 0 failed' with_list "$@"

# What a lifted record does reaches no other record, lifted or not.
printf 'statement error\n%s\n\n' 'CREATE TABLE t(x)' 'SELECT * FROM t' >"$scratch/test/sql/a.test"
expect_output '4 passed, 0 failed' with_list 'test/sql/a.test:1 lifted: why'
expect_failure 'test/sql/a.test:4: FAILED' with_list 'test/sql/a.test:1 wrong: why'
expect_failure 'test/sql/a.test:4 no longer differs' \
  with_list 'test/sql/a.test:1 lifted: why' 'test/sql/a.test:4 lifted: why'

runner=/usr/bin/true
expect_failure 'stopped before' with_list '# nothing'
expect_failure 'not in the git history' "$here/extract.sh" 0000000 "$scratch/tree"

report
