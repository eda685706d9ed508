#!/bin/sh
# A narrated tour in the sqlite3 shell, on a small sample or on a scratch copy of DATABASE.
# Usage: demo.sh EXTENSION [DATABASE]
set -eu
extension=$1
database=${2:-}
scripts=$(cd "$(dirname "$0")/demo" && pwd)

fail() {
  printf 'demo: %s\n' "$*" >&2
  exit 1
}

# The user's ~/.sqliterc could change what the shell prints.
shell() {
  (cd "$scratch" && sqlite3 -batch -init /dev/null -cmd '.load ./tombstone' demo.db "$@")
}

find_database() {
  case $database in
    \~/*) database=$HOME/${database#??} ;;
    -*) database=./$database ;;
  esac
  { [ -f "$database" ] && [ -r "$database" ]; } || fail "there is no readable file at $database"
  # SQLite keeps the WAL beside the file that a link points to.
  if [ -L "$database" ]; then database=$(readlink -f "$database"); fi
}

# Copies the bytes, since even a read-only connection may leave files beside the original.
copy_database() {
  rm -f "$scratch"/demo.db* "$scratch/tour.sql"
  for suffix in '' -wal -journal; do
    if [ -f "$database$suffix" ]; then cat "$database$suffix" >"$scratch/demo.db$suffix"; fi
  done
  problem=$(shell 'SELECT count(*) FROM sqlite_schema' 2>&1) ||
    fail "cannot read $database as a SQLite database: $problem"
}

# Usage: plan_tour STRATEGY
plan_tour() {
  # A table that cannot be marked is no reason to stop.
  { echo ".parameter set :strategy $1" && cat "$scripts/prepare.sql" "$scripts/$1-tour.sql"; } |
    shell >/dev/null 2>"$scratch/problems" || true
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

# A refused DELETE makes the shell exit with an error, so the transcript is judged instead.
give_tour() {
  narrate <"$scratch/tour.sql" | shell 2>&1 | sed 's/^[A-Za-z: ]*near line [0-9]*:/Error:/' |
    tee "$scratch/transcript"
  ! grep '^Error' "$scratch/transcript" | grep -qv 'not authorized' &&
    grep -q '^sqlite> SELECT tombstone_undo' "$scratch/transcript"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
cp "$extension" "$scratch/"

if [ -n "$database" ]; then
  find_database
  copy_database
  printf 'Working on a scratch copy of %s. The original stays as it is.\n' "$database"
  plan_tour trash
  # The database's own triggers may forbid a real DELETE, and still allow a stamp.
  give_tour || printf '\nThat part did not work on this database; see the errors above.\n'
  copy_database
  plan_tour soft
else
  cp "$scripts/sample.sql" "$scratch/tour.sql"
fi
give_tour || fail "the tour did not go as planned; see the errors above"
