"""The installed Python package's loader."""

import importlib.metadata
import sqlite3
import sys
import unittest
from typing import Any, NoReturn

import sqlite_tombstone


class ConnectionWithoutExtensions(sqlite3.Connection):
    """As in a Python that was built without them."""

    @property
    def enable_load_extension(self) -> NoReturn:
        raise AttributeError("enable_load_extension")


class Loader(unittest.TestCase):
    def setUp(self) -> None:
        self.db = sqlite3.connect(":memory:")
        self.addCleanup(self.db.close)
        sqlite_tombstone.load(self.db)

    def test_library_is_the_installed_one(self) -> None:
        self.assertTrue(sqlite_tombstone.loadable_path().startswith(sys.prefix))

    def test_versions_agree(self) -> None:
        self.assertEqual(self.db.execute("SELECT tombstone_version()").fetchone()[0],
                         importlib.metadata.version("sqlite-tombstone"))

    def test_loading_is_left_off(self) -> None:
        with self.assertRaisesRegex(sqlite3.OperationalError, "not authorized"):
            self.db.execute("SELECT load_extension(?)", (sqlite_tombstone.loadable_path(),))

    def test_python_without_extensions(self) -> None:
        db = sqlite3.connect(":memory:", factory=ConnectionWithoutExtensions)
        self.addCleanup(db.close)
        with self.assertRaisesRegex(sqlite3.NotSupportedError, "enable-loadable-sqlite-extensions"):
            sqlite_tombstone.load(db)

    def test_not_a_connection(self) -> None:
        cursor: Any = self.db.cursor()
        with self.assertRaisesRegex(TypeError, "takes a sqlite3.Connection, not Cursor"):
            sqlite_tombstone.load(cursor)


unittest.main()
