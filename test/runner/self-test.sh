#!/bin/sh
# Checks that the runner passes right expectations and fails wrong ones.
# Usage: self-test.sh RUNNER EXTENSION
set -eu
runner=$1
extension=$2
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"

run() {
  "$runner" --extension "$extension" "$@"
}

# Usage: rejects MESSAGE RECORDS [OPTION...]
rejects() {
  message=$1
  printf 'connection main plain\n%b\n' "$2" >"$scratch/case.test"
  shift 2
  expect_failure "$message" run "$@" "$scratch/case.test"
}

expect_success '25 passed, 0 failed, 1 skipped' run "$here/features.test"
awk '{ printf "%s\r\n", $0 }' "$here/features.test" >"$scratch/crlf.test"
expect_success '25 passed, 0 failed, 1 skipped' run "$scratch/crlf.test"

expect_failure '0 passed, 0 failed' run
expect_failure 'cannot read' run "$scratch/missing.test"
rejects 'checks nothing' '# only a comment'
rejects 'unknown record' 'statment ok\nSELECT 1'
rejects 'has no SQL' 'statement ok'
rejects 'already open in another way' 'connection main noauth'
rejects 'cannot open connection' 'connection other' --extension "$scratch/missing"

rejects 'usage: connection' 'connection old released'
rejects 'cannot open connection old' 'connection old released' --released "$scratch/missing"

rejects 'case.test:2: FAILED' 'statement ok\nSELECT 1; SELECT nothing_here'
rejects 'actual: ok' 'statement error\nSELECT 1'
rejects 'actual: error [ERROR] no such column' 'statement error syntax\nSELECT nothing_here'
rejects 'actual: error [ERROR]' 'statement error [BUSY] no such column\nSELECT nothing_here'
rejects 'actual: error [ERROR]' 'statement error [ERROR] syntax\nSELECT nothing_here'
rejects 'no such column' 'statement ok\nSELECT "text"' --untrusted

rejects '> 1|2' 'query II\nSELECT 1, 2\n----\n1|3'
rejects 'wrong result' 'query I\nSELECT 1\n----'
rejects 'wrong result' 'query I\nSELECT 1\n----\n1\n1'
rejects 'wrong result' 'query I nosort\nVALUES (2), (1)\n----\n1\n2'
rejects 'wrong result' 'query I\nSELECT 2\n----\n1 values hashing to b026324c6904b2a9cb4b88d6d61c81d1'
rejects 'actual: 2 columns' 'query I\nSELECT 1, 2\n----\n1'
rejects 'one SQL statement' 'query I\nSELECT 1; SELECT 2\n----\n1'
rejects 'integer overflow' 'query I\nSELECT abs(-9223372036854775807 - 1)\n----'
rejects 'labelled same' 'query I nosort same\nSELECT 1\n----\n1\n\nquery I nosort same\nSELECT 2\n----\n2'

table='statement ok\nCREATE TABLE t(v); INSERT INTO t VALUES (1), ('"'marker'"')\n\n'
snapshot="${table}snapshot s\nSELECT v FROM t\n\nstatement ok\n"
rejects 'changed since' "${snapshot}UPDATE t SET v = 1.0 WHERE v = 1\n\nunchanged s"
rejects 'changed since' "${snapshot}UPDATE t SET v = CAST(v AS BLOB) WHERE v > 1\n\nunchanged s"
rejects 'no snapshot named' 'unchanged s'
rejects 'in the database' "${table}bytes absent marker"
rejects 'actual: absent' "${table}bytes present other"

rejects 'corpus mode cannot mark t' 'statement ok\nCREATE TABLE t(v)' --corpus
rejects 'no table held decoys' 'query I\nSELECT 1\n----\n1' --corpus

report
