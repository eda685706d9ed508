#!/bin/sh
# Checks that the library exports the entry points and the header's functions, and nothing else.
# Usage: exports.sh EXTENSION HEADER
set -eu
extension=$1
header=$2
# shellcheck source=test/support/checks.sh
. "$(dirname "$0")/support/checks.sh"

declared() {
  printf '%s\n' sqlite3_tombstone_init sqlite3_tombstone_noauth_init
  # The preprocessor removes the comments, which may mention other functions.
  grep -v '^ *# *include' "$header" | ${CC:-cc} -E -P - |
    grep -o '[A-Za-z0-9_]*tombstone[A-Za-z0-9_]*(' | tr -d '('
}

exported() {
  if [ "$(uname -s)" = Darwin ]; then
    nm -gU "$extension" | awk '{ print substr($3, 2) }'
  else
    # Some linkers export these markers from every library.
    nm -D --defined-only "$extension" | awk '$3 !~ /^(_init|_fini|_end|_edata|__bss_start)$/ { print $3 }'
  fi | sort -u
}

expect_output "$(declared | sort -u)" exported
report
