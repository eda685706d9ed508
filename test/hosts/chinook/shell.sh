#!/bin/sh
# Chinook in the sqlite3 shell. Each call is a new process, so each reopens the file.
# Usage: shell.sh EXTENSION DATA_FOLDER
set -eu
extension=$1
data=$2
# shellcheck source=test/support/checks.sh
. "$(dirname "$0")/../../support/checks.sh"
database=$scratch/chinook.db

plain() {
  sqlite3 -batch -bail -init /dev/null "$database" "$@"
}

loaded() {
  plain ".load $extension" "$@"
}

# Usage: tracks_digest plain|loaded TABLE
tracks_digest() {
  "$1" '.mode quote' "SELECT TrackId, Name, AlbumId, MediaTypeId, GenreId, Composer, Milliseconds,
    Bytes, UnitPrice FROM $2 ORDER BY TrackId" | cksum
}

# Usage: count_album TABLE; counts the first album's tracks directly, by join, subquery and CTE.
count_album() {
  loaded "WITH tracks AS (SELECT * FROM $1) SELECT
    (SELECT count(*) FROM $1 WHERE AlbumId = 1),
    (SELECT count(*) FROM Album_live JOIN $1 USING (AlbumId) WHERE Title LIKE 'For Those About%'),
    (SELECT count(DISTINCT TrackId) FROM PlaylistTrack_live
     WHERE TrackId IN (SELECT TrackId FROM $1 WHERE AlbumId = 1)),
    (SELECT count(*) FROM tracks WHERE AlbumId = 1)"
}

check_album_is_in_trash() {
  expect_output '0|0|0|0' count_album Track_live
  expect_output '10|10|10|10' count_album Track_trash
  expect_output 3493 loaded 'SELECT count(*) FROM Track_live'
}

check_guard_without_extension() {
  expect_failure 'tombstone: ' plain 'DELETE FROM Track'
  expect_failure 'Track_live' plain 'DELETE FROM Track'
  expect_output "$first_tracks" tracks_digest plain Track
}

check_undo() {
  expect_output 10 loaded "SELECT tombstone_undo() ->> 'rows'"
  expect_output "$first_tracks" tracks_digest loaded Track_live
  expect_output 0 loaded 'SELECT count(*) FROM Track_trash'
}

gzip -cd "$data/chinook.sql.gz" | plain
first_tracks=$(tracks_digest plain Track)
expect_output '3503|10' plain 'SELECT count(*), sum(AlbumId = 1) FROM Track'

expect_output 11 loaded '.output /dev/null' 'SELECT tombstone_enable_all()' .output \
  'SELECT count(*) FROM tombstone_tables'
expect_failure 'not authorized' loaded 'DELETE FROM Track'
expect_output '10|10' loaded 'DELETE FROM Track_live WHERE AlbumId = 1' \
  'SELECT changes(), count(*) FROM Track_trash'
check_album_is_in_trash

check_guard_without_extension
expect_output ok plain "INSERT INTO Genre(GenreId, Name) VALUES (100, 'Skiffle')" VACUUM \
  'PRAGMA integrity_check'
expect_output Skiffle loaded 'SELECT Name FROM Genre_live WHERE GenreId = 100'
check_album_is_in_trash
plain .dump >"$scratch/dump.sql"
check_undo

database=$scratch/reloaded.db
expect_output '' plain ".read '$scratch/dump.sql'"
check_guard_without_extension
check_album_is_in_trash
check_undo

report
