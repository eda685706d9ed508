#!/bin/sh
# Writes a database on one SQLite and undoes its deletions on another, in both directions. Today's
# library and the released one take turns at writing.
# Usage: across.sh RUNNER EXTENSION RELEASED_EXTENSION NEWEST_FOLDER OLDEST_FOLDER
set -eu
runner=$1
extension=$2
released=$3
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../../support/checks.sh"

# Usage: run_on FOLDER TEST PLACEHOLDER VALUE; without a folder, on the system's SQLite.
run_on() {
  sed "s|[$]FILE|$scratch/written.db|; s|[$]$3|$4|" "$here/$2" >"$scratch/$2"
  LD_LIBRARY_PATH=$1 "$runner" --extension "$extension" --released "$released" "$scratch/$2"
}

# Usage: carry FROM TO
carry() {
  for writer in '' released; do
    rm -f "$scratch/written.db"
    expect_success ' 0 failed' run_on "$1" write.test WRITER "$writer"
    for reopen in reopen reload; do
      expect_success ' 0 failed' run_on "$2" undo.test REOPEN "$reopen"
    done
  done
}

for older in '' "$5"; do
  carry "$older" "$4"
  carry "$4" "$older"
done
report
