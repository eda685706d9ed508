#!/bin/sh
# The command, as `make install`, the wheel and the npm tarball give it.
set -eu
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"

plain() {
  sqlite3 -batch -bail -init /dev/null app.db "$1"
}

rebuild='CREATE TABLE new_posts(id INTEGER PRIMARY KEY, title TEXT, stars INT DEFAULT 3);
  INSERT INTO new_posts(id, title) SELECT * FROM posts;
  DROP TABLE posts;
  ALTER TABLE new_posts RENAME TO posts'
all_rows='SELECT id, title FROM posts; SELECT * FROM comments'

exit_code() {
  "$@" >/dev/null 2>&1 && echo 0 || echo $?
}

# Usage: mend_accidents PROGRAM...
mend_accidents() {
  plain "CREATE TABLE posts(id INTEGER PRIMARY KEY, title TEXT);
    CREATE TABLE comments(id INTEGER PRIMARY KEY, post INT REFERENCES posts ON DELETE CASCADE);
    INSERT INTO posts VALUES (1, 'one'), (2, 'two'); INSERT INTO comments VALUES (1, 1), (2, 2)"
  before=$(plain "$all_rows")
  expect_success 'Marked 2 tables' "$@" enable app.db
  for step in nothing migration; do
    expect_output '' plain "DELETE FROM posts; $all_rows"
    if [ $step = migration ]; then
      expect_success 'no rows vanished' "$@" migrate app.db -- sqlite3 -bail app.db "$rebuild"
    fi
    expect_success 'posts            4           4' "$@" log app.db
    expect_success 'Restored 4 rows' "$@" undo app.db
    expect_output "$before" plain "$all_rows"
  done
  expect_output 6 plain 'SELECT sum(stars) FROM posts'
  expect_output 3 exit_code "$@" status missing.db
}

# A package brings its own SQLite.
needs_system_sqlite() {
  ldd "$1" | grep -c libsqlite3 || true
}

mkdir "$scratch/installed" "$scratch/wheel" "$scratch/npm" "$scratch/archive"
cd "$scratch/installed"
mend_accidents "$PREFIX/bin/tombstone"
expect_output 1 needs_system_sqlite "$PREFIX/bin/tombstone"
expect_success '' cmp "$TOMBSTONE/ext/cli/tombstone.1" "$PREFIX/share/man/man1/tombstone.1"
expect_success '0 failed' env PATH="$PREFIX/bin:$PATH" "$SYSTEM_PYTHON" "$here/examples.py" "$TOMBSTONE/docs/command.md"

cd "$scratch/wheel"
"$SYSTEM_PYTHON" -m venv venv
expect_success '' venv/bin/pip install "$TOMBSTONE"/build/dist/*.whl
mend_accidents venv/bin/tombstone
expect_output 0 needs_system_sqlite venv/bin/tombstone
expect_success '' cmp "$TOMBSTONE/ext/cli/tombstone.1" venv/share/man/man1/tombstone.1

cd "$scratch/npm"
echo {} >package.json
expect_success 'added 1 package' npm install "$TOMBSTONE"/build/dist/*.tgz
mend_accidents npx tombstone
expect_output 0 needs_system_sqlite node_modules/sqlite-tombstone/ext/bindings/node/lib/*/tombstone

# A signal to Node reaches the migration.
cat >migration <<'SH'
#!/bin/sh
trap 'exit 9' TERM
kill -TERM "$NODE_PID"
for _ in $(seq 200); do sleep 0.05; done
SH
chmod +x migration
# shellcheck disable=SC2016 # The inner shell expands it.
expect_failure 'failed with exit code 9' sh -c 'NODE_PID=$$ exec node_modules/.bin/tombstone migrate app.db -- ./migration'
rm node_modules/sqlite-tombstone/ext/bindings/node/lib/*/tombstone
expect_failure 'has no command for' node_modules/.bin/tombstone --help

cd "$scratch/archive"
tar -xzf "$TOMBSTONE"/build/dist/tombstone-*.tar.gz --strip-components=1
expect_success 'with SQLite' ./tombstone --version

# Without SQLite's library, there is still the extension.
rm "$TOMBSTONE/build/tombstone"
expect_success 'leaving out the command' make -C "$TOMBSTONE" install PREFIX="$scratch/bare" COMMAND_LIBS=-lno-sqlite3
expect_output "$scratch/bare/lib/sqlite3/tombstone.so" find "$scratch/bare" -name tombstone -o -name tombstone.so
expect_success '' make -C "$TOMBSTONE"
expect_success soft sqlite3 -batch -init /dev/null -cmd ".load '$TOMBSTONE/build/tombstone'" :memory: \
  "CREATE TABLE t(a); SELECT tombstone_enable('t')"
expect_success 'with SQLite' "$TOMBSTONE/build/tombstone" --version

report
