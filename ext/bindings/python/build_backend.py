"""Builds the Python package with the standard library alone (PEP 517), from the top of the tree.

As a program it packs a library that is already built: build_backend.py FOLDER LIBRARY [PLATFORM]
The command goes in too, if it is beside the library.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

PACKAGE = Path("ext/bindings/python/sqlite_tombstone")
MAN_PAGE = Path("ext/cli/tombstone.1")
BUILD = Path("build/wheel")
METADATA = """\
Metadata-Version: 2.1
Name: sqlite-tombstone
Version: {version}
Summary: Soft delete, trash and exact undo for SQLite
License: MIT
Classifier: Topic :: Database
Classifier: Typing :: Typed
Requires-Python: >=3.9
"""
WHEEL = """\
Wheel-Version: 1.0
Generator: sqlite-tombstone
Root-Is-Purelib: false
Tag: {tag}
"""


def version() -> str:
    header = Path("ext/tombstone.h").read_text(encoding="utf-8")
    return header.partition('#define SQLITE_TOMBSTONE_VERSION "')[2].partition('"')[0]


def compile_library() -> Path:
    command = ["make", f"BUILD={BUILD}", "STATIC_SQLITE=1",
               "CFLAGS=" + os.environ.get("CFLAGS", "-O2")]
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"tombstone: cannot compile the library: {error}\nIt needs GNU make, a C compiler "
                 "and SQLite's headers (on Debian: apt-get install make gcc libsqlite3-dev).")
    return BUILD / ("tombstone.dylib" if sys.platform == "darwin" else "tombstone.so")


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(folder: str, library: Path, platform: str | None = None) -> str:
    # The library does not link to Python, so one wheel serves every version.
    tag = "py3-none-" + re.sub(r"\W", "_", platform or sysconfig.get_platform())
    release = f"{PACKAGE.name}-{version()}"
    info = f"{release}.dist-info"
    contents = [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed", library]
    files = {f"{PACKAGE.name}/{path.name}": path.read_bytes() for path in contents}
    command = library.with_suffix("")
    script = f"{release}.data/scripts/{command.name}"
    if command.exists():
        files[script] = command.read_bytes()
        files[f"{release}.data/data/share/man/man1/{MAN_PAGE.name}"] = MAN_PAGE.read_bytes()
    files[f"{info}/LICENSE"] = Path("LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.format(version=version()).encode()
    files[f"{info}/WHEEL"] = WHEEL.format(tag=tag).encode()
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    path = Path(folder, f"{release}-{tag}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == script else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return write_wheel(wheel_directory, compile_library())


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    release = f"{PACKAGE.name}-{version()}"
    sources = [Path("LICENSE"), Path("Makefile"), Path("pyproject.toml"), PACKAGE / "py.typed"]
    sources += [MAN_PAGE, *Path("ext").rglob("*.[ch]"), *Path("vtab").rglob("*.[ch]")]
    sources += PACKAGE.parent.rglob("*.py")
    metadata = METADATA.format(version=version()).encode()

    path = Path(sdist_directory, f"{release}.tar.gz")
    with tarfile.open(path, "w:gz") as sdist:
        for source in sorted(sources):
            sdist.add(source, f"{release}/{source.as_posix()}")
        entry = tarfile.TarInfo(f"{release}/PKG-INFO")
        entry.size = len(metadata)
        sdist.addfile(entry, io.BytesIO(metadata))
    return path.name


if __name__ == "__main__":
    write_wheel(sys.argv[1], Path(sys.argv[2]), *sys.argv[3:])
