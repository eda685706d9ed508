# shellcheck shell=sh
# Sourced by tests written in shell: a scratch directory, assertions and the closing line.

passed=0
failed=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# Usage: judge VERDICT EXPECTATION COMMAND...; the command's output is in $output.
judge() {
  if [ "$1" = pass ]; then
    passed=$((passed + 1))
    return
  fi
  failed=$((failed + 1))
  expectation=$2
  shift 2
  printf 'FAILED: %s\n  expected: %s\n  actual: %s\n' "$*" "$expectation" "$output"
}

# Usage: expect_status STATUS TEXT COMMAND...; the output must contain TEXT.
expect_status() {
  wanted_status=$1
  wanted_text=$2
  shift 2
  output=$("$@" 2>&1) && status=success || status=failure
  case $status:$output in
    "$wanted_status":*"$wanted_text"*) verdict=pass ;;
    *) verdict=fail ;;
  esac
  judge "$verdict" "$wanted_status, saying: $wanted_text" "$@"
}

expect_success() {
  expect_status success "$@"
}

expect_failure() {
  expect_status failure "$@"
}

# Usage: expect_output TEXT COMMAND...; the command must succeed and print exactly TEXT.
expect_output() {
  wanted_text=$1
  shift
  output=$("$@" 2>&1) && [ "$output" = "$wanted_text" ] && verdict=pass || verdict=fail
  judge "$verdict" "$wanted_text" "$@"
}

report() {
  echo "$passed passed, $failed failed"
  [ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
}
