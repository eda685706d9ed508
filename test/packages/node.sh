#!/bin/sh
# The Node package, beyond what the page shows.
set -eu
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"
newer_node=$here/node_modules/node/bin/node
tsc=$here/../../scripts/lint/node_modules/.bin/tsc

# Usage: project NAME PACKAGE; leaves us in it.
project() {
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo {} >package.json
  cp "$here/node_loader.mjs" "$here/undo.sql" .
  expect_success 'added 1 package' npm install "$2"
}

try_drivers() {
  expect_output '' node node_loader.mjs better-sqlite3
  expect_output '' node node_loader.mjs libsql
  expect_output '' "$newer_node" --no-warnings node_loader.mjs node:sqlite
}

has_browser_build() {
  node --input-type=module -e "
    import { existsSync } from 'node:fs';
    const { load } = await import('sqlite-tombstone/wasm');
    console.log(typeof load, existsSync(new URL(import.meta.resolve('sqlite-tombstone/tombstone.wasm'))));"
}

project git "git+file://$TOMBSTONE"
try_drivers
expect_output 'function true' has_browser_build
expect_success 'leaving out the browser build' \
  make -C "$TOMBSTONE" npm-prepare WASM=build/unbuilt.wasm WASM_LD=no-such-linker

project tarball "$(echo "$TOMBSTONE"/build/dist/*.tgz)"
try_drivers
expect_output 'function true' has_browser_build
expect_output undefined node -p "require('sqlite-tombstone/package.json').scripts"

for file in types.mts types.cts; do
  cat >$file <<'TS'
import { getLoadablePath, load } from 'sqlite-tombstone';
import { DatabaseSync } from 'node:sqlite';
load(new DatabaseSync(getLoadablePath()));
// @ts-expect-error: a path is not a database
load('blog.db');
TS
done
expect_output '' "$tsc" --strict --noEmit --skipLibCheck --module nodenext --types node \
  --typeRoots "$here/../../scripts/lint/node_modules/@types" types.mts types.cts

rm -r node_modules/sqlite-tombstone/ext/bindings/node/lib
expect_failure 'has no library for' node -e "require('sqlite-tombstone').getLoadablePath()"

report
