#!/bin/sh
# Runs each .test and .test.gz file in a folder in both corpus modes, one on each core.
# Usage: corpus.sh RUNNER EXTENSION FOLDER
set -eu
runner=$1
extension=$2
folder=$3
if [ ! -d "$folder" ]; then
  echo "usage: make test-corpus CORPUS=FOLDER, a folder of sqllogictest files" >&2
  exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# Each job prints its report at once, so that the reports of two files do not mix. A job that dies
# before its closing line counts as a failure.
# shellcheck disable=SC2016
job='
  directory=$(mktemp -d "$2/XXXXXX") && file=$directory/$(basename "$3" .gz) &&
    gzip -cdf "$3" >"$file" && "$0" --extension "$1" "$4" "$file" >"$directory/log" 2>&1 ||
    grep -q " [1-9][0-9]* failed" "$directory/log" || echo "0 passed, 1 failed" >>"$directory/log"
  sed -e "s|$directory/||" -e "s|^[0-9]* passed|$(basename "$3") $4: &|" "$directory/log"
  rm -r "$directory"'

find "$folder/" \( -name '*.test' -o -name '*.test.gz' \) \
  -exec printf '%s\0' {} --corpus \; -exec printf '%s\0' {} --corpus-hidden \; |
  xargs -0 -r -n 2 -P "$(getconf _NPROCESSORS_ONLN)" sh -c "$job" "$runner" "$extension" "$scratch" |
  awk -f "$(dirname "$0")/../support/total.awk"
