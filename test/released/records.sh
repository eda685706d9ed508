#!/bin/sh
# Runs a release's SQL tests and doc examples against a library. Just the listed records may fail.
# Usage: records.sh RUNNER EXTENSION RELEASE_FOLDER DIFFERENCES
set -eu

absolute() {
  echo "$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"
}

runner=$(absolute "$1")
extension=$(absolute "$2")
differences=$(absolute "$4")
compare=$(absolute "$(dirname "$0")/compare.awk")
cd "$3"

# A call that is no longer refused changes the database under the records that follow it. So each
# such record is tried in a run of its own, and left out of all others.
lifted=$(awk '!/^#/ && $2 == "lifted:" { print $1 }' "$differences")
run_without() {
  left_out=$(echo "$1" | tr '\n' ' ')
  shift
  "$runner" --extension "$extension" --all-failures --leave-out "$left_out" "$@"
}

{
  for record in $lifted; do
    if run_without "$(echo "$lifted" | grep -Fvx "$record")" "${record%:*}" |
      grep -Fx "$record: FAILED" >/dev/null; then
      echo "$record: DIFFERS"
    fi
  done
  run_without "$lifted" test/sql/*.test build/pages/*.test build/pages/docs/*.test
} | awk -f "$compare" "$differences" -
