# shellcheck shell=sh
# Sourced by the command's tests, which find it and the programs of this folder on PATH.

top=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=test/support/checks.sh
. "$top/test/support/checks.sh"
exec </dev/null

# Leaves us in a new folder, with a blog in app.db that is not marked.
new_blog() {
  cd "$(mktemp -d "$scratch/XXXXXX")" || exit 1
  sql app.db "
    CREATE TABLE posts(id INTEGER PRIMARY KEY, title TEXT UNIQUE);
    CREATE TABLE comments(id INTEGER PRIMARY KEY, post INT REFERENCES posts ON DELETE CASCADE, body TEXT);
    CREATE TABLE schema_migrations(version TEXT PRIMARY KEY);
    INSERT INTO posts VALUES (1, 'one'), (2, 'two'), (3, 'three');
    INSERT INTO comments VALUES (1, 1, 'a'), (2, 1, 'b'), (3, 2, 'c');
    INSERT INTO schema_migrations VALUES ('1');"
}

# The same, marked, with post 1 and its two comments in the trash.
marked_blog() {
  if [ -f "$scratch/marked.db" ]; then
    cd "$(mktemp -d "$scratch/XXXXXX")" && cp ../marked.db app.db
    return
  fi
  new_blog
  tombstone enable app.db >/dev/null 2>&1
  sql app.db 'DELETE FROM posts WHERE id = 1'
  cp app.db ../marked.db
}

# Usage: expect_exit CODE TEXT COMMAND...; the output must contain TEXT.
expect_exit() {
  wanted_code=$1
  wanted_text=$2
  shift 2
  output=$("$@" 2>&1) && code=0 || code=$?
  case $code:$output in
    "$wanted_code":*"$wanted_text"*) verdict=pass ;;
    *) verdict=fail output="exit code $code: $output" ;;
  esac
  judge "$verdict" "exit code $wanted_code, saying: $wanted_text" "$@"
}

fingerprint() {
  find . -type f -exec cksum {} + 2>/dev/null | sort
}

# The same, and no file of the folder may change, come or go.
expect_no_change() {
  before=$(fingerprint)
  expect_exit "$@"
  [ "$(fingerprint)" = "$before" ] && verdict=pass || verdict=fail
  judge "$verdict" 'no file changes' "$@"
}

# The same, and the output must be one line.
expect_refusal() {
  expect_no_change "$@"
  [ "$(printf '%s\n' "$output" | wc -l)" -eq 1 ] && verdict=pass || verdict=fail
  judge "$verdict" 'one line' "$@"
}

# Usage: json PATH COMMAND...; prints that part of the command's standard output.
json() {
  path=$1
  shift
  sql :memory: "SELECT '$("$@" 2>/dev/null | sed "s/'/''/g")' ->> '$path'"
}

expect_rows() {
  expect_output "$1" sql app.db 'SELECT (SELECT count(*) FROM posts), (SELECT count(*) FROM comments)'
}
