"""Sakila with every foreign key cascading: random deletions, undone in a shuffled order."""

import json
import random

from samples import SampleTest, column, main, value

DELETIONS = 50
SEED = 1


class Sakila(SampleTest):
    sample = "sakila"

    def setUp(self):
        super().setUp()
        # Sakila's own triggers rewrite this column at every write.
        for names in self.columns.values():
            names[:] = [name for name in names if name != "last_update"]
        self.db = self.connect()
        self.db.execute("PRAGMA synchronous = OFF")
        self.random = random.Random(SEED)
        # None of them is composite.
        self.foreign_keys = [
            (child, child_column, parent, parent_column)
            for child in self.columns
            for child_column, parent, parent_column in self.db.execute(
                'SELECT "from", "table", "to" FROM pragma_foreign_key_list(?)', (child,)
            )
        ]

    def mark(self, strategy):
        options = json.dumps({"strategy": strategy, "cascade": True})
        value(self.db, "SELECT tombstone_enable_all(?)", options)
        for child, child_column, parent, _ in self.foreign_keys:
            options = json.dumps({"on_delete": "cascade"})
            value(self.db, "SELECT tombstone_relate(?, ?, ?, ?)",
                  child, child_column, parent, options)

    def delete_random_row(self):
        keys = []
        while not keys:
            table = self.random.choice(sorted(self.columns))
            keys = sorted(column(self.db, f"SELECT _key FROM {table}_live"))
        key = self.random.choice(keys)
        return json.loads(value(self.db, "SELECT tombstone_delete(?, ?)", table, key))

    def count_live_rows(self):
        return sum(value(self.db, f"SELECT count(*) FROM {table}_live") for table in self.columns)

    def assert_no_live_orphans(self):
        for child, child_column, parent, parent_column in self.foreign_keys:
            orphans = value(
                self.db,
                f"SELECT count(*) FROM {child}_live WHERE {child_column} IS NOT NULL"
                f" AND {child_column} NOT IN (SELECT {parent_column} FROM {parent}_live)",
            )
            self.assertEqual(orphans, 0, f"{child}.{child_column}")

    def check_shuffled_undo(self, strategy):
        first = self.contents(self.db)
        self.mark(strategy)
        rows_at_first = self.count_live_rows()
        receipts = [self.delete_random_row() for _ in range(DELETIONS)]
        rows_deleted = sum(receipt["rows"] for receipt in receipts)
        self.assertGreater(rows_deleted, 10 * DELETIONS, "the deletions hardly cascaded")
        self.assertEqual(self.count_live_rows(), rows_at_first - rows_deleted)

        self.random.shuffle(receipts)
        for receipt in receipts:
            self.assert_no_live_orphans()
            value(self.db, "SELECT tombstone_undo(?)", receipt["id"])
        self.assert_contents(self.db, "_live", first)
        self.assert_contents(self.db, "", first)
        self.assert_contents(self.db, "_trash", {table: [] for table in first})
        self.assertEqual(column(self.db, "PRAGMA foreign_key_check"), [])

    def test_soft(self):
        self.check_shuffled_undo("soft")

    def test_trash(self):
        self.check_shuffled_undo("trash")


if __name__ == "__main__":
    main()
