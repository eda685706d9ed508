#!/bin/sh
# Makes each target, going on after a failure, and ends with the total of their closing lines.
# Usage: run-checks.sh TARGET...
set -eu
log=$(mktemp)
trap 'rm -f "$log"' EXIT
trap 'exit 130' INT TERM

tally='^[0-9][0-9]* passed, [0-9][0-9]* failed'
for target in "$@"; do
  # A target with no closing line, or one that fails in spite of it, counts as one test.
  if "${MAKE:-make}" --silent --no-print-directory "$target" >"$log" 2>&1; then
    grep -q "$tally" "$log" || echo '1 passed, 0 failed' >>"$log"
  else
    grep -q '^[0-9]* passed, [1-9]' "$log" || echo '0 passed, 1 failed' >>"$log"
  fi
  sed "s|$tally|$target: &|" "$log"
done | awk -f "$(dirname "$0")/support/total.awk"
