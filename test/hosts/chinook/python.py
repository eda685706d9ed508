"""Chinook in Python: delete an album's tracks, look from every side, and undo."""

import sqlite3

from samples import SampleTest, column, main, value

ALBUM_TRACKS = [1, 6, 7, 8, 9, 10, 11, 12, 13, 14]

# Each selects the tracks of the first album from the table that is filled in.
ROUTES = [
    "SELECT TrackId FROM {} WHERE AlbumId = 1",
    "SELECT TrackId FROM Album_live JOIN {} USING (AlbumId) WHERE Title LIKE 'For Those About%'",
    "SELECT DISTINCT TrackId FROM PlaylistTrack_live"
    " WHERE TrackId IN (SELECT TrackId FROM {} WHERE AlbumId = 1)",
    "WITH tracks AS (SELECT * FROM {}) SELECT TrackId FROM tracks WHERE AlbumId = 1",
]


class Chinook(SampleTest):
    sample = "chinook"

    def setUp(self):
        super().setUp()
        self.db = self.connect()
        self.first = self.contents(self.db)
        value(self.db, "SELECT tombstone_enable_all()")
        self.deleted = self.db.execute("DELETE FROM Track_live WHERE AlbumId = 1").rowcount

    def reopen(self, extension=True):
        self.db.close()
        self.db = self.connect(extension)

    def assert_album_in_trash(self):
        for route in ROUTES:
            self.assertEqual(column(self.db, route.format("Track_live")), [], route)
            self.assertCountEqual(column(self.db, route.format("Track_trash")), ALBUM_TRACKS, route)
        self.assertEqual(value(self.db, "SELECT count(*) FROM Track_live"), 3493)

    def assert_undo_restores_all(self):
        self.assertEqual(value(self.db, "SELECT tombstone_undo() ->> 'rows'"), 10)
        self.assert_contents(self.db, "_live", self.first)
        self.assertEqual(value(self.db, "SELECT count(*) FROM Track_trash"), 0)

    def assert_delete_refused(self, message):
        with self.assertRaisesRegex(sqlite3.DatabaseError, message):
            self.db.execute("DELETE FROM Track")
        self.assertEqual(value(self.db, "SELECT count(*) FROM Track"), 3503)

    def test_plain_delete_is_refused(self):
        self.assert_delete_refused("not authorized")
        self.assertIn("Track_live", value(self.db, "SELECT tombstone_last_denial()"))

    def test_delete_and_undo(self):
        self.assertEqual(self.deleted, 10)
        self.assert_album_in_trash()
        self.assert_undo_restores_all()

    def test_reopened_file_shows_the_same(self):
        self.reopen()
        self.assert_album_in_trash()
        self.assert_undo_restores_all()

    def test_file_works_without_the_extension(self):
        self.reopen(extension=False)
        self.assert_contents(self.db, "", self.first)
        self.assert_delete_refused("tombstone: .*Track_live")
        self.db.execute("INSERT INTO Genre(GenreId, Name) VALUES (100, 'Skiffle')")
        self.first["Genre"] = sorted(self.first["Genre"] + [repr((100, "Skiffle"))])
        self.db.execute("VACUUM")
        self.reopen()
        self.assert_album_in_trash()
        self.assert_undo_restores_all()

    def test_dump_reloads_without_the_extension(self):
        self.reopen(extension=False)
        dump = "\n".join(self.db.iterdump())
        self.path = self.path.with_name("reloaded.db")
        self.reopen(extension=False)
        self.db.executescript(dump)
        self.assert_delete_refused("tombstone: .*Track_live")
        self.reopen()
        self.assert_album_in_trash()
        self.assert_undo_restores_all()


if __name__ == "__main__":
    main()
