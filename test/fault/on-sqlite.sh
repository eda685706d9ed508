#!/bin/sh
# Makes the targets with the SQLite in FOLDER, after checking that programs do get that one.
# Usage: on-sqlite.sh FOLDER VERSION_PROGRAM TARGET...
set -eu
folder=$(cd "$1" && pwd)
export LD_LIBRARY_PATH="$folder"
version=$("$2")
shift 2
if ! grep -q "define SQLITE_VERSION  *\"$version\"" "$folder/sqlite3.c"; then
  echo "programs get SQLite $version, not the one in $folder"
  exit 1
fi
echo "SQLite $version"
status=0
"$(dirname "$0")/../run-checks.sh" "$@" >"$folder/log" || status=$?
# Only the total may look like a closing line, or the tests would be counted twice.
sed 's/^check-/  &/' "$folder/log"
exit "$status"
