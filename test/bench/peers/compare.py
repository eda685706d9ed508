"""Deletes an author with all posts and comments, and restores them, through each peer in turn.

Usage: compare.py EXTENSION DATA_FILE ROUNDS

A peer is run as `PEER FILE delete|restore`, and prints the CPU seconds that this took, without its
start-up. The ORMs work on an unmarked file, and must leave the same rows deleted as Tombstone does.
"""

import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

HERE = Path(__file__).parent
PEERS = [
    ("TypeORM softRemove, recover", ["node", HERE / "typeorm.cjs"]),
    ("paranoia dependent: :destroy", ["ruby", HERE / "paranoia.rb"]),
    ("Sequelize bulk destroy (no cascade)", ["node", HERE / "sequelize.cjs"]),
]
CALLS = {"delete": "tombstone_delete('authors', 1)", "restore": "tombstone_restore('authors', 1)"}

extension, data, rounds = sys.argv[1:]


def deleted_rows(path):
    with closing(sqlite3.connect(path)) as db:
        return {
            (table, key)
            for table in ("authors", "posts", "comments")
            for key, in db.execute(f"SELECT id FROM {table} WHERE deleted_at IS NOT NULL")
        }


def call_tombstone(path, call):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.enable_load_extension(True)
        db.load_extension(extension)
        db.executescript("PRAGMA synchronous = OFF; PRAGMA foreign_keys = ON")
        start = time.process_time()
        db.execute(f"SELECT {call}").fetchall()
        return time.process_time() - start


def time_tombstone(path):
    """Returns the seconds of each verb, and the rows that are deleted after each."""
    shutil.copy(data, path)
    call_tombstone(path, """tombstone_enable_all('{"cascade": true}')""")
    seconds, outcomes = {}, {}
    for verb, call in CALLS.items():
        seconds[verb] = call_tombstone(path, call)
        outcomes[verb] = deleted_rows(path)
    if not outcomes["delete"] > outcomes["restore"] == deleted_rows(data):
        sys.exit("Tombstone did not delete rows and bring back the same ones")
    return seconds, outcomes


def time_peer(path, command, outcomes):
    shutil.copy(data, path)
    seconds = {}
    for verb in CALLS:
        seconds[verb] = float(subprocess.check_output([*command, path, verb]))
        if deleted_rows(path) != outcomes[verb]:
            sys.exit(f"{command[-1].name} and Tombstone differ after the {verb}")
    return seconds


def print_line(name, theirs, ours):
    line = f"{name:38}"
    for verb in CALLS:
        ratio = median(their[verb] / our[verb] for their, our in zip(theirs, ours))
        line += f"{median(their[verb] for their in theirs) * 1000:11.1f} ms{ratio:8.1f}"
    print(line)


def main():
    ours = []
    theirs = {name: [] for name, _ in PEERS}
    with tempfile.TemporaryDirectory(dir=Path(data).parent) as folder:
        path = Path(folder, "copy.db")
        for _ in range(int(rounds)):
            seconds, outcomes = time_tombstone(path)
            ours.append(seconds)
            for name, command in PEERS:
                theirs[name].append(time_peer(path, command, outcomes))

    taken = len(outcomes["delete"] - outcomes["restore"])
    print(f"A cascade over {taken:,} rows in three tables. SQLite {sqlite3.sqlite_version}, WAL,")
    print(f"synchronous = OFF. CPU time and its ratio to Tombstone's; median of {rounds}.\n")
    print(f"{'':38}{'delete':>14}{'ratio':>8}{'restore':>14}{'ratio':>8}")
    print_line("Tombstone", ours, ours)
    for name, _ in PEERS:
        print_line(name, theirs[name], ours)


main()
