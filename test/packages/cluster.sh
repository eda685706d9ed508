#!/bin/sh
# The examples in docs/cluster.md, then its table of what is safe, on three nodes on loopback.
set -eu
here=$(dirname "$0")
# shellcheck source=test/support/checks.sh
. "$here/../support/checks.sh"
cd "$scratch"
make -s -C "$TOMBSTONE" install PREFIX="$PREFIX"

free_ports() {
  "$SYSTEM_PYTHON" -c 'import socket
print(*(s.getsockname()[1] for s in [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]))'
}

# The page's own ports may belong to another program.
# shellcheck disable=SC2046 # One argument a port.
set -- $(free_ports)
sed "s/:9001/:$1/g; s/:9002/:$2/g; s/:9003/:$3/g" "$TOMBSTONE/docs/cluster.md" >cluster.md
expect_success '1 passed, 0 failed' "$SYSTEM_PYTHON" "$here/examples.py" cluster.md

export GO111MODULE=off GOPATH=/usr/share/gocode GO_DQLITE_MULTITHREAD=1
go build -tags libsqlite3 "$here/cluster_client.go"
cp example-*/node .
# shellcheck disable=SC2046
set -- $(free_ports)
first=127.0.0.1:$1
servers=$first,127.0.0.1:$2,127.0.0.1:$3

send() {
  ./cluster_client "$servers" "$@"
}

ask() {
  timeout 30 dqlite --servers "$servers" blog "$1"
}

# Usage: start ADDRESS [ADDRESS_TO_JOIN]
start() {
  mkdir -p "$1"
  ./node "$1" "$@" 2>>nodes.log &
  echo $! >"$1.pid"
}

stop() {
  pid=$(cat "$1.pid")
  rm "$1.pid"
  kill -KILL "$pid" 2>/dev/null || true
  wait "$pid" 2>/dev/null || true
}

stop_all() {
  for file in *.pid; do stop "${file%.pid}"; done
}

wait_for_voters() {
  for _ in $(seq 60); do
    if [ "$(ask .cluster | grep -c voter)" = 3 ]; then return; fi
    sleep 1
  done
  return 1
}

deleted() {
  send query "SELECT group_concat(id) FROM (SELECT id FROM posts_trash ORDER BY id)"
}

trap 'stop_all; rm -rf "$scratch"' EXIT
start "$first"
start "127.0.0.1:$2" "$first"
start "127.0.0.1:$3" "$first"
wait_for_voters

expect_output soft send exec 'CREATE TABLE posts(id INTEGER PRIMARY KEY)' \
  exec 'INSERT INTO posts VALUES (1), (2), (3), (4), (5), (6), (7)' \
  exec BEGIN query "SELECT tombstone_enable('posts') ->> 'strategy'" exec COMMIT
expect_output '' send exec 'DELETE FROM posts_live WHERE id = 1'
expect_output '' send exec "UPDATE posts SET deleted_at = '2026-01-31T09:30:00.000Z' WHERE id = 2"
expect_output 1 send exec BEGIN query "SELECT tombstone_delete('posts', 3) ->> 'rows'" exec COMMIT
expect_failure 'another row available' send exec "SELECT tombstone_delete('posts', 4)"
expect_output 1 send exec BEGIN query "SELECT tombstone_delete('posts', 5) ->> 'rows'" exec ROLLBACK
expect_output 1 send query "SELECT tombstone_delete('posts', 6, '{\"dry_run\": true}') ->> 'rows'"
expect_output ann send query "SELECT tombstone_set('actor', 'ann')"
expect_failure 'tombstone: DELETE would destroy' send exec 'DELETE FROM posts'
expect_output 1,2,3,4 deleted

# The unsafe way. Should a later dqlite make it safe, this fails, and the page can say so.
leader=$(ask .leader)
expect_output 1 send query "SELECT tombstone_delete('posts', 7) ->> 'rows'"
deleted >/dev/null 2>&1 || true
expect_success Assertion cat nodes.log
stop "$leader"
expect_output 1,2,3,4 deleted

report
