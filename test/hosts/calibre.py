"""calibre's schema under `trash`.

It has almost no foreign keys. Its own triggers check keys, cascade by DELETE, stamp a uuid, make a
child for each book and feed two full-text indexes.
"""

import json
import uuid

from samples import SampleTest, column, main, value

BOOK = 2
BOOKS = (1, BOOK, 3)
INDEXES = ("annotations_fts", "annotations_fts_stemmed")

ADD_BOOK = """
    INSERT INTO books(id, title) VALUES (:book, 'The Book ' || :book);
    UPDATE books SET sort = 'sorted by hand' WHERE id = :book;
    UPDATE books_pages_link SET pages = 100 + :book, timestamp = '2020-01-01' WHERE book = :book;
    INSERT OR IGNORE INTO authors(name) VALUES ('Shared'), ('Author ' || :book);
    INSERT INTO books_authors_link(book, author) SELECT :book, id FROM authors;
    INSERT OR IGNORE INTO tags(name) VALUES ('shared'), ('tag ' || :book);
    INSERT INTO books_tags_link(book, tag) SELECT :book, id FROM tags"""

# Each REPLACE meets the row of the last save in a unique index, and not by its primary key. That
# fires no delete trigger, so the annotations are deleted first to keep their indexes right.
SAVE_BOOK = """
    INSERT OR REPLACE INTO comments(book, text) VALUES (:book, :text);
    INSERT OR REPLACE INTO identifiers(book, type, val) VALUES (:book, 'isbn', :text);
    INSERT OR REPLACE INTO conversion_options(book, format, data)
    VALUES (:book, 'PIPE', CAST(:text AS BLOB));
    INSERT OR REPLACE INTO last_read_positions(book, format, user, device, cfi, epoch, pos_frac)
    VALUES (:book, 'EPUB', 'reader', 'tablet', :text, 1600000000.1, 1.0 / 3);
    DELETE FROM annotations WHERE book = :book;
    INSERT OR REPLACE INTO annotations(book, format, user_type, user, timestamp, annot_id,
                                       annot_type, annot_data, searchable_text)
    SELECT :book, 'EPUB', 'local', 'reader', 0.1, column1, 'highlight', '{}', 'reading ' || :text
    FROM (VALUES ('first'), ('second'))"""


class Calibre(SampleTest):
    sample = "calibre-schema"
    foreign_keys = "ON"

    def connect(self, extension=True):
        db = super().connect(extension)
        db.create_function("title_sort", 1, lambda title: title.removeprefix("The "))
        db.create_function("uuid4", 0, lambda: str(uuid.uuid4()))
        db.execute("PRAGMA synchronous = OFF")
        db.execute(f"PRAGMA foreign_keys = {self.foreign_keys}")
        return db

    def setUp(self):
        super().setUp()
        self.db = self.connect()
        value(self.db, "SELECT tombstone_enable_all(?)", json.dumps({"strategy": "trash"}))
        marked = column(self.db, "SELECT name FROM tombstone_tables")
        self.columns = {table: self.columns[table] for table in marked}
        self.calibre = self.connect(extension=False)
        self.for_each_book(ADD_BOOK, "")
        self.for_each_book(SAVE_BOOK, "draft")
        self.for_each_book(SAVE_BOOK, "final")

    def for_each_book(self, script, version):
        for book in BOOKS:
            for sql in script.split(";"):
                self.calibre.execute(sql, {"book": book, "text": f"{version} of book {book}"})

    def rows_of(self, book, suffix):
        """How many rows the book has, in each table that has any."""
        keys = {table: "book" for table, names in self.columns.items() if "book" in names}
        counts = {
            table: value(self.db, f"SELECT count(*) FROM {table}{suffix} WHERE {key} = ?", book)
            for table, key in {**keys, "books": "id"}.items()
        }
        return {table: count for table, count in counts.items() if count}

    def assert_indexed(self, annotations):
        for index in INDEXES:
            # With a rank of 1, FTS5 also compares the index with its content table.
            self.db.execute(f"INSERT INTO {index}({index}, rank) VALUES ('integrity-check', 1)")
            found = value(self.db, f"SELECT count(*) FROM {index}('reading')")
            self.assertEqual(found, annotations)

    def check_undo(self, db, delete):
        live, trash = self.contents(self.db), self.contents(self.db, "_trash")
        rows = self.rows_of(BOOK, "")
        self.assertEqual(len(rows), 9)
        db.execute(delete, (BOOK,)).fetchall()
        self.assertEqual(self.rows_of(BOOK, ""), {})
        self.assert_indexed(4)

        receipt = json.loads(value(self.db, "SELECT tombstone_undo_action()"))
        self.assert_contents(self.db, "", live)
        self.assert_contents(self.db, "_trash", trash)
        self.assert_indexed(6)
        self.assertEqual(receipt["tables"], rows)
        self.assertFalse(receipt.get("changed"))

    def test_undo_of_plain_sql_without_the_extension(self):
        self.check_undo(self.calibre, "DELETE FROM books WHERE id = ?")

    def test_undo_of_plain_sql_with_the_extension(self):
        self.check_undo(self.db, "DELETE FROM books WHERE id = ?")

    def test_undo_of_the_function(self):
        self.check_undo(self.db, "SELECT tombstone_delete('books', ?)")

    def check_erase(self):
        def others():
            return [(self.rows_of(b, ""), self.rows_of(b, "_trash")) for b in BOOKS if b != BOOK]

        before = others()
        displaced = "SELECT count(*) FROM comments_trash WHERE book = ? AND text LIKE 'draft%'"
        self.assertEqual(value(self.db, displaced, BOOK), 1)
        value(self.db, "SELECT tombstone_erase('books', ?)", BOOK)
        self.assertEqual(self.rows_of(BOOK, ""), {})
        self.assertEqual(self.rows_of(BOOK, "_trash"), {})
        self.assertEqual(others(), before)
        self.assert_indexed(4)

    def test_erase_of_a_live_book(self):
        self.check_erase()

    def test_erase_of_a_trashed_book(self):
        self.calibre.execute("DELETE FROM books WHERE id = ?", (BOOK,))
        self.check_erase()


class CalibreWithoutForeignKeys(Calibre):
    foreign_keys = "OFF"


if __name__ == "__main__":
    main()
