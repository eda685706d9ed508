#!/bin/sh
# The help, and that the man page has each command and flag of it.
set -eu
# shellcheck source=test/cli/common.sh
. "$(dirname "$0")/common.sh"
sed 's/\\-/-/g' "$top/ext/cli/tombstone.1" >"$scratch/page"

expect_exit 0 'tombstone 0.' tombstone --version
expect_exit 0 'Usage: tombstone undo DATABASE [ID]' tombstone help undo
expect_exit 0 'Usage: tombstone COMMAND' tombstone help
commands=$(tombstone --help | awk '$2 == "DATABASE" { print $1 }')
expect_output 10 sh -c "echo '$commands' | grep -c ."
for command in $commands; do
  expect_success '' grep "^\.SS $command " "$scratch/page"
  expect_success '' grep "^| .$command DB" "$top/docs/command.md"
  for flag in $(tombstone "$command" --help | awk '$1 ~ /^--/ { print $1 }'); do
    expect_success '' grep -E -e "^\.BI? $flag( |\$)" "$scratch/page"
  done
done

report
