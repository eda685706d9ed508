#!/bin/sh
# Takes one commit's files out of the git history.
# Usage: extract.sh COMMIT FOLDER
set -eu
if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
  echo "the released commit $1 is not in the git history here;" \
    "work in a full clone, or run git fetch --unshallow" >&2
  exit 1
fi
# The folder appears only once it is whole.
rm -rf "$2" "$2.new"
mkdir -p "$2.new"
git archive --output "$2.new/tree.tar" "$1"
tar -xmf "$2.new/tree.tar" -C "$2.new"
rm "$2.new/tree.tar"
mv "$2.new" "$2"
