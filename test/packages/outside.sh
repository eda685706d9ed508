#!/bin/sh
# Copies the work tree to a new git repository, away from the checkout, and runs tests on that copy.
# Usage: outside.sh SCRIPT...; the scripts are in this folder, and may use what earlier ones built.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
outside=$(cd "$(mktemp -d)" && pwd -P)
trap 'rm -rf "$outside"' EXIT
trap 'exit 130' INT TERM

export TOMBSTONE="$outside/tombstone" PREFIX="$outside/prefix" TMPDIR="$outside"
# A user's commands have none of the calling make's settings. Unoptimised builds are quicker.
unset MAKEFLAGS MAKELEVEL MFLAGS BUILD WERROR DESTDIR
export CFLAGS=-O0 DIST_CFLAGS=-O0 WASM_CFLAGS=-O1 CROSS_PLATFORMS=
# An install that wanted to download anything would fail.
export PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1 npm_config_offline=true npm_config_cache="$outside/npm"

mkdir "$TOMBSTONE"
cd "$here/../.."
git ls-files --cached --others --exclude-standard | while IFS= read -r file; do
  if [ -e "$file" ]; then printf '%s\n' "$file"; fi
done | tar -cf - -T - | tar -xf - -C "$TOMBSTONE"
cd "$TOMBSTONE"
git init --quiet
git add .
git -c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m Copy

# Node finds the drivers here from every project below.
ln -s "$here/node_modules" "$outside/node_modules"
cd "$outside"

tally='^[0-9][0-9]* passed, [0-9][0-9]* failed'
for script in "$@"; do
  "$here/$script" >log 2>&1 || grep -q '^[0-9]* passed, [1-9]' log || echo '0 passed, 1 failed' >>log
  sed "s|$tally|$script: &|" log
done | awk -f "$here/../support/total.awk"
