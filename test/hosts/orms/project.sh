# shellcheck shell=sh
# Sourced by a test that is run as: TEST EXTENSION ORM
# It goes to a scratch copy of that ORM's application, with the snippets of docs/orms.md added.

EXTENSION=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
export EXTENSION
orm=$2
root=$(cd "$(dirname "$0")/../../.." && pwd)
# shellcheck source=test/support/checks.sh
. "$root/test/support/checks.sh"
cp -R "$root/test/hosts/orms/apps/$orm/." "$scratch"
cd "$scratch" || exit
awk -f "$root/test/hosts/orms/snippets.awk" "$root/docs/orms.md"

# Usage: app COMMAND...; each is a verb, or a verb, a colon and an argument.
app() {
  case $orm in
    sequelize | typeorm) node app.cjs "$@" ;;
    paranoia | rails) ruby app.rb "$@" ;;
    *) "$PYTHON" app.py "$@" ;;
  esac
}

# Usage: sql COMMAND...; the sqlite3 shell with the extension loaded.
sql() {
  sqlite3 -batch -bail -init /dev/null -cmd ".load \"$EXTENSION\"" app.db "$@"
}

# Usage: lines LINE...
lines() {
  printf '%s\n' "$@"
}

undo_recent() {
  sql '.read undo-recent.sql'
}

# Usage: undo_action_of ACTOR
undo_action_of() {
  sql ".parameter set :id $(sql "SELECT id FROM tombstone_actions WHERE actor = '$1'")" \
    '.read undo-action.sql'
}

# Prints a time later than all that has happened. TypeORM stamps whole seconds.
next_second() {
  sleep 1
  date -u +%Y-%m-%dT%H:%M:%SZ
}

# Usage: scenario FUNCTION [ARGUMENT]; runs it on a fresh copy of start.db.
scenario() {
  cp start.db app.db
  "$@"
}
