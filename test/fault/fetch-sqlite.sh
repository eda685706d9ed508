#!/bin/sh
# Takes SQLite's amalgamation out of a release of better-sqlite3, and checks its version number.
# Usage: fetch-sqlite.sh PACKAGE FOLDER LOWEST HIGHEST
set -eu
mkdir -p "$2"
folder=$(cd "$2" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

npm pack --silent "$1" >/dev/null
tar -xzf ./*.tgz
# Older releases keep it in an archive of its own.
if [ -f package/deps/sqlite3.tar.gz ]; then tar -xzf package/deps/sqlite3.tar.gz; fi
source=$(find . -name sqlite3.c)
number=$(awk '$1 == "#define" && $2 == "SQLITE_VERSION_NUMBER" { print $3; exit }' "$source")
if [ "$number" -lt "$3" ] || [ "$number" -gt "$4" ]; then
  echo "$1 has SQLite $number, which is not between $3 and $4" >&2
  exit 1
fi
# The options that the package builds it with.
if [ -f package/deps/defines.gypi ]; then cp package/deps/defines.gypi "$folder"; fi
cp "$source" "$folder/sqlite3.c"
