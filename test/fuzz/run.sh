#!/bin/sh
# Runs each fuzzer in turn. Its corpus, its log and any input that fails it stay beside it.
# Usage: run.sh SECONDS FUZZER...
set -eu
seconds=$1
shift
passed=0
failed=0
for fuzzer in "$@"; do
  mkdir -p "$fuzzer-corpus"
  number=0
  while IFS= read -r seed; do
    number=$((number + 1))
    printf '%s' "$seed" >"$fuzzer-corpus/seed-$number"
  done <"$(dirname "$0")/seeds/$(basename "$fuzzer").txt"
  if "$fuzzer" -max_total_time="$seconds" -max_len=400 -artifact_prefix="$fuzzer-" \
    "$fuzzer-corpus" >"$fuzzer.log" 2>&1; then
    passed=$((passed + 1))
    echo "$(basename "$fuzzer"): $(tail -n 1 "$fuzzer.log")"
  else
    failed=$((failed + 1))
    grep -v '^#[0-9]' "$fuzzer.log" | tail -n 60
  fi
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
