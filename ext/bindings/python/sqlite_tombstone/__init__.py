"""Soft delete, trash and exact undo for SQLite: `load(connection)` adds Tombstone to it."""

import sqlite3
import sys
from pathlib import Path
from typing import Protocol

__all__ = ["load", "loadable_path"]

_SUFFIX = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")


class _Connection(Protocol):
    """A connection of sqlite3, or of a module that mirrors it."""

    def enable_load_extension(self, enable: bool, /) -> None: ...

    def load_extension(self, path: str, /) -> None: ...


def loadable_path() -> str:
    """The absolute path of the library."""
    return str(Path(__file__).resolve().with_name(f"tombstone.{_SUFFIX}"))


def load(connection: _Connection) -> None:
    """Loads Tombstone into the connection, and leaves the loading of extensions switched off."""
    if not hasattr(connection, "enable_load_extension"):
        raise _why_not(connection)
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)


def _why_not(connection: object) -> Exception:
    if not isinstance(connection, sqlite3.Connection):
        return TypeError(
            f"tombstone: load() takes a sqlite3.Connection, not {type(connection).__name__}; "
            "with an ORM, pass the driver's own connection"
        )
    return sqlite3.NotSupportedError(
        f"tombstone: this Python ({sys.executable}) was built without support for SQLite "
        "extensions; use your Linux distribution's Python or Homebrew's, or build one with "
        "--enable-loadable-sqlite-extensions (for pyenv, set it in PYTHON_CONFIGURE_OPTS)"
    )
