#!/bin/sh
# Every example in docs/install.md. Those of make fill $PREFIX and $TOMBSTONE/build/dist.
set -eu

# What the page takes for granted: a virtual environment, and a project.
# shellcheck disable=SC2016 # The example's shell expands it.
EXAMPLE_SETUP='case $1 in
  Python) "$SYSTEM_PYTHON" -m venv venv; . venv/bin/activate ;;
  Node) echo {} >package.json ;;
esac' exec "$SYSTEM_PYTHON" "$(dirname "$0")/examples.py" "$TOMBSTONE/docs/install.md"
