#!/bin/sh
# Installs the system packages that are missing for the named jobs, and says so.
# Usage: install-deps.sh [build] [demo] [samples] [sanitize] [orms] [wasm] [browser] [lint]
#   [dist] [cross] [packages] [cluster] [emulators] [musl]
set -eu

fail() {
  echo "install-deps: $*" >&2
  exit 1
}

has() {
  command -v "$1" >/dev/null 2>&1
}

needs_of() {
  case $1 in
    build) echo make compiler sqlite-library ;;
    demo) echo make compiler sqlite-library sqlite-shell ;;
    samples) echo make compiler sqlite-library sqlite-shell python gzip ;;
    sanitize) echo make compiler sqlite-library sanitizers ;;
    orms) echo make compiler sqlite-library sqlite-shell python g++ npm python-orms ruby-orms ;;
    wasm) echo make compiler sqlite-library clang wasm-ld wasm-opt npm ;;
    browser) echo chromium ;;
    dist) echo make compiler sqlite-library python npm clang wasm-ld wasm-opt ;;
    cross) echo arm64-compiler windows-compiler ;;
    packages) needs_of dist && echo g++ git pkg-config sqlite-shell python-venv mypy ruby-sqlite php-sqlite ;;
    cluster) echo make compiler sqlite-library python git pkg-config go-dqlite ;;
    emulators) needs_of cross && echo python npm qemu-aarch64 wine ;;
    fuzz) echo make compiler sqlite-library clang libfuzzer ;;
    versions) echo make compiler sqlite-library npm ;;
    musl) needs_of versions && echo musl-compiler ;;
    lint) echo make compiler sqlite-library clang-format clang-tidy shellcheck flake8 mypy npm ;;
    *) fail "unknown job '$1'; choose from build, demo, samples, sanitize, orms, wasm, browser, dist, cross, packages, cluster, emulators, fuzz, versions, musl and lint" ;;
  esac
}

# Usage: links HEADER [FLAG...]
links() {
  header=$1
  shift
  # shellcheck disable=SC2086 # These variables hold several words.
  printf '#include <%s>\nint main(void) { return 0; }\n' "$header" |
    ${CC:-cc} ${CPPFLAGS:-} -x c - -o "$probe/program" ${LDFLAGS:-} "$@" >/dev/null 2>&1
}

is_present() {
  case $(uname -s):$1 in
    # Apple's own SQLite cannot load extensions.
    Darwin:sqlite-*) has brew && [ -x "$(brew --prefix sqlite)/bin/sqlite3" ] ;;
    *:compiler) links stdio.h ;;
    *:sqlite-library) links sqlite3ext.h -lsqlite3 ;;
    *:sanitizers) links stdio.h -fsanitize=address,undefined ;;
    *:libfuzzer) (CC=clang && links stdio.h -fsanitize=fuzzer-no-link,address,undefined) ;;
    *:sqlite-shell) has sqlite3 ;;
    *:python) [ -x /usr/bin/python3 ] && /usr/bin/python3 -c 'import sqlite3' 2>/dev/null ;;
    *:python-orms) /usr/bin/python3 -c 'import alembic, django, sqlalchemy' 2>/dev/null ;;
    *:ruby-orms) ruby -r sqlite3 -r paranoia -e '' 2>/dev/null ;;
    *:python-venv) /usr/bin/python3 -c 'import ensurepip' 2>/dev/null ;;
    *:ruby-sqlite) ruby -r sqlite3 -e '' 2>/dev/null ;;
    *:php-sqlite) php -r 'new SQLite3(":memory:"); new PDO("sqlite::memory:");' >/dev/null 2>&1 ;;
    *:go-dqlite) has go && has dqlite && links dqlite.h && [ -d /usr/share/gocode/src/github.com/canonical/go-dqlite ] ;;
    *:arm64-compiler) has aarch64-linux-gnu-gcc ;;
    *:musl-compiler) has musl-gcc ;;
    *:windows-compiler) has x86_64-w64-mingw32-gcc ;;
    *:chromium) has "${CHROMIUM:-chromium}" || has chromium-browser || has google-chrome ;;
    *) has "$1" ;;
  esac
}

packages_of() {
  case $manager:$1 in
    apt-get:compiler) echo gcc libc6-dev ;;
    apt-get:sqlite-library) echo libsqlite3-dev ;;
    apt-get:sqlite-shell) echo sqlite3 ;;
    apt-get:sanitizers) echo gcc ;;
    apt-get:libfuzzer) echo libclang-rt-dev ;;
    dnf:libfuzzer | apk:libfuzzer) echo compiler-rt ;;
    brew:libfuzzer) echo llvm ;;
    apt-get:python-orms) echo python3-alembic python3-django python3-sqlalchemy ;;
    apt-get:ruby-orms) echo ruby ruby-paranoia ruby-sqlite3 ;;
    *:*-orms) fail "install Django, SQLAlchemy, Alembic and the gems paranoia and sqlite3 yourself" ;;
    apt-get:python-venv) echo python3-venv ;;
    apt-get:ruby-sqlite) echo ruby ruby-sqlite3 ;;
    apt-get:php-sqlite) echo php-cli php-sqlite3 ;;
    apt-get:go-dqlite) echo golang-go golang-github-canonical-go-dqlite-dev go-dqlite libdqlite-dev ;;
    apt-get:arm64-compiler) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    apt-get:musl-compiler) echo musl-tools ;;
    apt-get:windows-compiler) echo gcc-mingw-w64-x86-64-win32 ;;
    apt-get:qemu-aarch64) echo qemu-user ;;
    apt-get:wine) echo wine wine64 ;;
    *:*-venv | *:*-sqlite | *:go-dqlite | *:*-compiler | *:qemu-*) fail "install $1 yourself, then try again" ;;
    dnf:compiler) echo gcc ;;
    dnf:sqlite-library) echo sqlite-devel ;;
    dnf:sanitizers) echo libasan libubsan ;;
    dnf:clang-*) echo clang-tools-extra ;;
    dnf:shellcheck) echo ShellCheck ;;
    dnf:flake8 | dnf:mypy) echo "python3-$1" ;;
    apk:compiler) echo build-base ;;
    apk:sqlite-library) echo sqlite-dev ;;
    apk:clang-*) echo clang-extra-tools ;;
    apk:flake8 | apk:mypy) echo "py3-$1" ;;
    brew:compiler | brew:make) fail "install Apple's compiler first: xcode-select --install" ;;
    brew:chromium | brew:clang-tidy | *:sanitizers) fail "install $1 yourself, then try again" ;;
    brew:npm) echo node ;;
    *:sqlite-*) echo sqlite ;;
    *:python) echo python3 ;;
    *:wasm-ld) echo lld ;;
    *:wasm-opt) echo binaryen ;;
    *) echo "$1" ;;
  esac
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    fail "there is no sudo here; run this as root, then try again: $*"
  fi
}

install_packages() {
  echo "Installing missing packages with $manager: $*"
  case $manager in
    apt-get)
      # One unreachable source fails the update, though the others may have all we need.
      as_root apt-get update -qq || echo "install-deps: going on with the package lists at hand" >&2
      as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
      ;;
    dnf) as_root dnf install -y "$@" ;;
    apk) as_root apk add "$@" ;;
    brew) brew install "$@" ;;
  esac
}

find_missing() {
  missing=
  for need in $needs; do
    is_present "$need" || missing="$missing $need"
  done
}

probe=$(mktemp -d)
trap 'rm -rf "$probe"' EXIT
needs=$(for job in "${@:-build}"; do needs_of "$job"; done)
needs=$(echo "$needs" | tr ' ' '\n' | sort -u)
find_missing
[ -n "$missing" ] || exit 0

for manager in apt-get dnf apk brew none; do
  if has "$manager"; then break; fi
done
[ "$manager" != none ] || fail "found none of apt-get, dnf, apk and brew; please install:$missing"

packages=$(for need in $missing; do packages_of "$need"; done)
# shellcheck disable=SC2086 # One argument a package.
install_packages $packages
find_missing
[ -z "$missing" ] || fail "still missing after the installation:$missing"
