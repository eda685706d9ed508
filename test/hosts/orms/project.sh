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
    paranoia) ruby app.rb "$@" ;;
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

# Usage: undo_since ID
undo_since() {
  sql ".parameter set :first $1" '.read undo-since.sql'
}

# Usage: scenario FUNCTION [ARGUMENT]; runs it on a fresh copy of start.db.
scenario() {
  cp start.db app.db
  "$@"
}
