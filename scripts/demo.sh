#!/bin/sh
# A narrated tour in the sqlite3 shell, on a small sample or on a scratch copy of DATABASE.
# Usage: demo.sh EXTENSION [DATABASE]
set -eu
extension=$1
database=${2:-}
scripts=$(cd "$(dirname "$0")" && pwd)

fail() {
  printf 'demo: %s\n' "$*" >&2
  exit 1
}

# The user's ~/.sqliterc could change what the shell prints.
shell() {
  (cd "$scratch" && sqlite3 -batch -init /dev/null -cmd '.load ./tombstone' demo.db "$@")
}

# Copies the bytes, since even a read-only connection may leave files beside the original.
copy_database() {
  case $database in
    \~/*) database=$HOME/${database#??} ;;
    -*) database=./$database ;;
  esac
  { [ -f "$database" ] && [ -r "$database" ]; } || fail "there is no readable file at $database"
  # SQLite keeps the WAL beside the file that a link points to.
  if [ -L "$database" ]; then database=$(readlink -f "$database"); fi
  for suffix in '' -wal -journal; do
    if [ -f "$database$suffix" ]; then cat "$database$suffix" >"$scratch/demo.db$suffix"; fi
  done
  problem=$(shell 'SELECT count(*) FROM sqlite_schema' 2>&1) ||
    fail "cannot read $database as a SQLite database: $problem"
  printf 'Working on a scratch copy of %s. The original stays as it is.\n' "$database"
}

plan_tour() {
  # A table that cannot be marked is no reason to stop.
  shell <"$scripts/demo-plan.sql" >/dev/null 2>"$scratch/problems" || true
  sed -n 's/^.*near line [0-9]*:/While preparing the copy:/p' "$scratch/problems" |
    sed '/no such table: demo_row/d'
  [ -s "$scratch/tour.sql" ] ||
    fail "found no table with rows to delete in $database; try \`make demo\` without DB"
}

# Turns a tour, which has one statement a line, into shell input that shows each line as it runs.
# A query of tables is shown as a box, and a function's result as it is.
narrate() {
  while IFS= read -r line; do
    shown=$(printf '%s\n' "$line" | sed 's/[\\"]/\\&/g')
    case $line in
      '' | --*) printf '.print "%s"\n' "$shown" ;;
      'SELECT tombstone_'*) printf '.mode list\n.headers off\n.print "sqlite> %s"\n%s\n' "$shown" "$line" ;;
      *) printf '.mode box\n.print "sqlite> %s"\n%s\n' "$shown" "$line" ;;
    esac
  done
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
cp "$extension" "$scratch/"

if [ -n "$database" ]; then
  copy_database
  plan_tour
else
  cp "$scripts/demo.sql" "$scratch/tour.sql"
fi

# The refused DELETE makes the shell exit with an error, so the transcript is judged instead.
narrate <"$scratch/tour.sql" | shell 2>&1 | sed 's/^[A-Za-z: ]*near line [0-9]*:/Error:/' |
  tee "$scratch/transcript"
if grep '^Error' "$scratch/transcript" | grep -qv 'not authorized' ||
  ! grep -q '^sqlite> SELECT tombstone_undo' "$scratch/transcript"; then
  fail "the tour did not go as planned; see the errors above"
fi
