#!/bin/sh
# The Python package, beyond what the page shows.
set -eu
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"
cd "$scratch"

"$SYSTEM_PYTHON" -m venv venv
expect_success '' venv/bin/pip install "$TOMBSTONE"/build/dist/*.whl
expect_success OK venv/bin/python "$here/python_loader.py"

printf '%s\n' 'import sqlite3, sqlite_tombstone' \
  'sqlite_tombstone.load(sqlite3.connect(sqlite_tombstone.loadable_path()))' >right.py
printf '%s\n' 'import sqlite_tombstone' 'sqlite_tombstone.load("blog.db")' >wrong.py
expect_success '' mypy --strict --python-executable venv/bin/python right.py
expect_failure 'incompatible type "str"' mypy --strict --python-executable venv/bin/python wrong.py

expect_success '' venv/bin/pip uninstall --yes sqlite-tombstone
expect_output '' find venv -name '*tombstone*'

# Front ends such as `python -m build` make the wheel from a source archive.
(cd "$TOMBSTONE" && PYTHONPATH=ext/bindings/python "$SYSTEM_PYTHON" -B -c \
  'import build_backend, sys; build_backend.build_sdist(sys.argv[1])' "$scratch")
expect_failure 'It needs GNU make, a C compiler' env CC=false venv/bin/pip install ./*.tar.gz
expect_success '' venv/bin/pip install ./*.tar.gz
expect_success OK venv/bin/python "$here/python_loader.py"
expect_success 'with SQLite' venv/bin/tombstone --version

report
