#!/bin/sh
# The two warnings that docs/install.md gives about PHP.
set -eu
# shellcheck source=test/support/checks.sh
. "$(dirname "$0")/../support/checks.sh"
extensions=$PREFIX/lib/sqlite3

# PHP's own authorizer is what keeps ATTACH inside open_basedir.
attach_in_php() {
  # shellcheck disable=SC2016 # These are PHP's variables.
  php -d open_basedir="$PREFIX" -d sqlite3.extension_dir="$extensions" -r '
    $db = new SQLite3(":memory:");
    $db->loadExtension($argv[1]) or exit(1);
    echo @$db->exec("ATTACH \"$argv[2]\" AS other") ? "attached" : "refused";' "$1" "$scratch/other.db"
}
expect_output refused attach_in_php tombstone_noauth.so
expect_output attached attach_in_php tombstone.so

# Usage: undone_in_php CALL; prints how many of two deletions it undid. $sql holds the query.
undone_in_php() {
  # shellcheck disable=SC2016
  php -d sqlite3.extension_dir="$extensions" -r '
    $db = new SQLite3(":memory:");
    $db->loadExtension("tombstone_noauth.so");
    $db->exec("CREATE TABLE t(x); INSERT INTO t VALUES (1), (2); SELECT tombstone_enable(\"t\");
               DELETE FROM t_live WHERE x = 1; DELETE FROM t_live WHERE x = 2");
    $sql = "SELECT tombstone_undo()";
    $db->'"$1"';
    echo $db->querySingle("SELECT count(*) FROM t_live");'
}
# shellcheck disable=SC2016
{
  expect_output 1 undone_in_php 'exec($sql)'
  expect_output 1 undone_in_php 'querySingle($sql)'
  expect_output 2 undone_in_php 'query($sql)->fetchArray()'
  expect_output 2 undone_in_php 'prepare($sql)->execute()->fetchArray()'
}

report
