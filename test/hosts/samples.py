"""What the Python tests on sample databases share.

Each is run as: SCRIPT EXTENSION DATA_FOLDER
"""

import gzip
import sqlite3
import sys
import tempfile
import unittest
from pathlib import Path


class SampleTest(unittest.TestCase):
    """Gives each test a fresh file that holds the sample named by `sample`."""

    sample = ""

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.path = Path(directory.name, "sample.db")
        dump = Path(sys.argv[2], f"{self.sample}.sql.gz").read_bytes()
        db = self.connect(extension=False)
        db.executescript("PRAGMA synchronous = OFF;" + gzip.decompress(dump).decode("utf-8-sig"))
        tables = db.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall()
        self.columns = {
            table: column(db, "SELECT name FROM pragma_table_info(?)", table) for table, in tables
        }
        db.close()

    def connect(self, extension=True):
        db = sqlite3.connect(self.path, isolation_level=None)
        self.addCleanup(db.close)
        if extension:
            db.enable_load_extension(True)
            db.load_extension(sys.argv[1])
        return db

    def contents(self, db, suffix=""):
        """The sample's own columns of every table, spelled so that types count."""
        return {
            table: sorted(map(repr, db.execute(f"SELECT {', '.join(names)} FROM {table}{suffix}")))
            for table, names in self.columns.items()
        }

    def assert_contents(self, db, suffix, expected):
        actual = self.contents(db, suffix)
        for table, rows in expected.items():
            differing = sorted(set(rows) ^ set(actual[table]))[:5]
            self.assertTrue(rows == actual[table], f"{table}{suffix} differs in {differing}")


def column(db, sql, *parameters):
    return [row[0] for row in db.execute(sql, parameters)]


def value(db, sql, *parameters):
    (only,) = column(db, sql, *parameters)
    return only


def main():
    """Runs the tests of the main module, and ends with the line that `make` adds up."""
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromName("__main__").run(result)
    problems = result.failures + result.errors
    for test, trace in problems:
        print(f"FAILED: {test}\n{trace}")
    print(f"{result.testsRun - len(problems)} passed, {len(problems)} failed")
    sys.exit(1 if problems or not result.testsRun else 0)
