#!/bin/sh
# The demo, on its own sample, on the public ones and on awkward files.
# Usage: demo.sh EXTENSION DATA_FOLDER
set -eu
extension=$1
data=$2
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"
folder="$scratch/it's \"my\" \$data"
mkdir "$folder"

demo() {
  "$here/../../scripts/demo.sh" "$extension" "$@"
}

# Prints how many rows each undo gave back: first under trash, then under soft.
rows_undone() {
  demo "$@" >"$scratch/transcript" &&
    sed -n '/^sqlite> SELECT tombstone_undo/{n;s/.*"matched":[0-9]*,"rows":\([0-9]*\).*/\1/p;}' \
      "$scratch/transcript" | xargs
}

# Usage: create NAME; reads the SQL from standard input.
create() {
  sqlite3 -batch -bail -init /dev/null "$folder/$1" >/dev/null
}

fingerprint() {
  cksum "$folder"/*
}

gzip -cd "$data/chinook.sql.gz" | create chinook.db
gzip -cd "$data/sakila.sql.gz" | create sakila.db
echo 'CREATE TABLE nothing_yet(x);' | create empty.db
echo 'This is not a database, though its name says so.' >"$folder/text.db"
create odd.db <<'SQL'
PRAGMA journal_mode = WAL;
CREATE TABLE "my ""odd"" 'table'"(a TEXT, b BLOB, PRIMARY KEY(a, b)) WITHOUT ROWID;
CREATE TABLE "order"(a, b, FOREIGN KEY(a, b) REFERENCES "my ""odd"" 'table'");
CREATE TABLE clash(x);
CREATE TABLE clash_live(x);
CREATE VIRTUAL TABLE words USING fts5(body);
INSERT INTO "my ""odd"" 'table'" VALUES ('it''s \', x'00');
INSERT INTO "order" VALUES ('it''s \', x'00');
SQL
create guarded.db <<'SQL'
CREATE TABLE ledger(id INTEGER PRIMARY KEY);
CREATE TRIGGER keep BEFORE DELETE ON ledger BEGIN SELECT RAISE(ABORT, 'kept for ever'); END;
INSERT INTO ledger VALUES (1);
SQL
before=$(fingerprint)

expect_output '5 3' rows_undone
expect_output '14458 5' rows_undone "$folder/chinook.db"
expect_output '44136 66' rows_undone "$folder/sakila.db"
expect_success '16 of 16 tables' cat "$scratch/transcript"
expect_output '2 2' rows_undone "$folder/odd.db"
expect_output 1 rows_undone "$folder/guarded.db"
expect_success 'That part did not work' cat "$scratch/transcript"
expect_failure 'no table with rows' demo "$folder/empty.db"
expect_failure 'not a database' demo "$folder/text.db"
expect_failure 'no readable file' demo "$folder/missing.db"
expect_output "$before" fingerprint

report
