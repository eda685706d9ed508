"""Sakila: random actions by every route, undone newest first, give back every value."""

import json
import random

from samples import SampleTest, column, main, value

ACTIONS = 50
SEED = 1
# A store, a member of staff or a language would leave little for the next action to delete.
TABLES = ["actor", "category", "city", "customer", "film", "film_actor", "inventory", "payment",
          "rental", "rental", "rental"]
PLAIN_DELETE = {
    "trash": "DELETE FROM {table} WHERE {rows}",
    "soft": "UPDATE {table} SET deleted_at = strftime('%Y-%m-%dT%H:%M:%fZ')"
            " WHERE deleted_at IS NULL AND {rows}",
}
EXTENSION_DELETES = [
    "DELETE FROM {table}_live WHERE {rows}",
    "SELECT tombstone_delete_many('{table}', _key) FROM {table}_live WHERE {rows}",
]


class SakilaActions(SampleTest):
    sample = "sakila"

    def setUp(self):
        super().setUp()
        self.random = random.Random(SEED)
        self.db = self.connect()
        self.backdate()

    def connect(self, extension=True, foreign_keys="OFF"):
        db = super().connect(extension)
        db.execute("PRAGMA synchronous = OFF")
        db.execute(f"PRAGMA foreign_keys = {foreign_keys}")
        return db

    def backdate(self):
        """Sakila's triggers have just set each `last_update` to now, which would hide a rewrite."""
        triggers = self.db.execute(
            "SELECT name, tbl_name, sql FROM sqlite_schema WHERE name GLOB '*_trigger_au'"
        ).fetchall()
        self.assertEqual(len(triggers), 15)
        for name, table, sql in triggers:
            self.db.execute(f"DROP TRIGGER {name}")
            self.db.execute(f"UPDATE {table} SET last_update = datetime(1e9 + rowid, 'unixepoch')")
            self.db.execute(sql)

    def mark(self, strategy):
        """Every foreign key cascades, but for the SET NULL from a rental to its payments."""
        options = json.dumps({"strategy": strategy, "cascade": True})
        value(self.db, "SELECT tombstone_enable_all(?)", options)
        relations = self.db.execute(
            "SELECT child, columns, parent FROM tombstone_relations WHERE on_delete = 'nothing'"
        ).fetchall()
        for relation in relations:
            value(self.db, "SELECT tombstone_relate(?, ?, ?, ?)",
                  *relation, json.dumps({"on_delete": "cascade"}))

    def delete_random_rows(self, db, statements):
        rowids = []
        while len(rowids) < 2:
            table = self.random.choice(TABLES)
            rowids = column(db, f"SELECT rowid FROM {table} WHERE {self.live} ORDER BY rowid")
        count = self.random.choice([1, min(20, len(rowids) // 200 + 2)])
        rows = f"rowid IN ({', '.join(map(str, self.random.sample(rowids, count)))})"
        db.execute(self.random.choice(statements).format(table=table, rows=rows)).fetchall()

    def act(self, strategy):
        extension = self.random.random() < 0.6
        db = self.random.choice(self.connections[extension])
        statements = [PLAIN_DELETE[strategy]] + (EXTENSION_DELETES if extension else [])
        if self.random.random() < 0.5:
            self.delete_random_rows(db, statements)
            return
        db.execute("BEGIN")
        # Only the extension makes one action of several statements.
        for _ in range(3 if extension else 1):
            self.delete_random_rows(db, statements)
        db.execute("COMMIT")

    def count_live_rows(self):
        return {
            table: value(self.db, f"SELECT count(*) FROM {table} WHERE {self.live}")
            for table in self.columns
        }

    def check_undo_newest_first(self, strategy):
        first = self.contents(self.db)
        self.mark(strategy)
        self.live = "deleted_at IS NULL" if strategy == "soft" else "true"
        self.connections = {
            extension: [self.connect(extension, keys) for keys in ("ON", "OFF")]
            for extension in (True, False)
        }
        counts = []
        for _ in range(ACTIONS):
            counts.append(self.count_live_rows())
            self.act(strategy)
        self.assertEqual(value(self.db, "SELECT count(*) FROM tombstone_actions"), ACTIONS)
        if strategy == "trash":
            unlinked = value(self.db, "SELECT count(*) FROM payment WHERE rental_id IS NULL")
            self.assertGreater(unlinked, ACTIONS, "SET NULL hardly acted")

        for before in reversed(counts):
            db = self.random.choice(self.connections[True])
            receipt = json.loads(value(db, "SELECT tombstone_undo_action()"))
            self.assertEqual(self.count_live_rows(), before)
            self.assertFalse(receipt.get("changed"))
        self.assert_contents(self.db, "_live", first)
        self.assert_contents(self.db, "_trash", {table: [] for table in first})

    def test_trash(self):
        self.check_undo_newest_first("trash")

    def test_soft(self):
        self.check_undo_newest_first("soft")


if __name__ == "__main__":
    main()
