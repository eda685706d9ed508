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
"$runner" --extension "$extension" --all-failures \
  test/sql/*.test build/pages/*.test build/pages/docs/*.test |
  awk -f "$compare" "$differences" -
