#!/bin/sh
# The installed files, the archive and the amalgamation, beyond what the page shows.
set -eu
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"
dist=$TOMBSTONE/build/dist
cd "$scratch"

public='sqlite3_tombstone_authorize
sqlite3_tombstone_guard
sqlite3_tombstone_init
sqlite3_tombstone_noauth_init'

global_names() {
  nm -g --defined-only "$1" | awk 'NF == 3 { print $3 }' | sort
}

files_in() {
  (cd "$1" && find . -type f | LC_ALL=C sort)
}

# Usage: undo_with LIBRARY
undo_with() {
  sqlite3 -batch -bail -init /dev/null -cmd ".load '$1'" :memory: <"$here/undo.sql" | tail -n 1
}

expect_output "$public" global_names "$PREFIX/lib/libtombstone.a"
expect_output 'deleted 1, live 1' undo_with \
  "$(PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig" pkg-config --variable=extension tombstone)"

stage="$scratch/a stage"
expect_success '' make -C "$TOMBSTONE" install DESTDIR="$stage" PREFIX=/opt/t LIBDIR=/opt/t/lib64
expect_output './opt/t/bin/tombstone
./opt/t/include/tombstone.h
./opt/t/lib64/libtombstone.a
./opt/t/lib64/pkgconfig/tombstone.pc
./opt/t/lib64/sqlite3/tombstone.so
./opt/t/lib64/sqlite3/tombstone_noauth.so
./opt/t/share/man/man1/tombstone.1' files_in "$stage"
expect_output /opt/t/lib64/sqlite3/tombstone.so \
  env PKG_CONFIG_PATH="$stage/opt/t/lib64/pkgconfig" pkg-config --variable=extension tombstone
touch "$stage/opt/t/lib64/sqlite3/other.so"
expect_success '' make -C "$TOMBSTONE" uninstall DESTDIR="$stage" PREFIX=/opt/t LIBDIR=/opt/t/lib64
expect_output ./opt/t/lib64/sqlite3/other.so files_in "$stage"

mkdir archive
tar -xzf "$dist"/tombstone-*.tar.gz -C archive --strip-components=1
expect_output 'deleted 1, live 1' undo_with archive/tombstone
expect_output 'deleted 1, live 1' undo_with archive/tombstone_noauth

cp "$dist"/tombstone.[ch] .
expect_output '' cc -std=c11 -Wall -Wextra -DSQLITE_CORE -c -o core.o tombstone.c
expect_output "$public" global_names core.o
expect_output '' clang -std=c11 -Wall -Wextra -fPIC -c -o loadable.o tombstone.c
expect_output "$public" global_names loadable.o

# The SQL tests would show a name that the generator had bound to the wrong thing.
cc -shared -o tombstone.so loadable.o
make -s -C "$TOMBSTONE" build/runner
expect_success ' 0 failed' env -C "$TOMBSTONE" sh -c "build/runner --extension '$scratch/tombstone.so' test/sql/*.test"

report
