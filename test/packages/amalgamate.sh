#!/bin/sh
# The generator of the amalgamation, on sources whose names clash in every way that C allows.
set -eu
# shellcheck source=test/support/checks.sh
. "$(dirname "$0")/../support/checks.sh"
cd "$scratch"

amalgamate() {
  "$SYSTEM_PYTHON" -B "$TOMBSTONE/scripts/dist/amalgamate.py" public.h "$@" >all.c
}

echo Licence >LICENSE
echo 'int sqlite3_sum(void);' >public.h
printf '%s\n' 'int other(void);' 'extern const int table[];' >other.h
cat >one.c <<'C'
#include "other.h"
#include "public.h"
#define STEP 1
enum { LIMIT = 10, SIZE = 1 };
typedef struct Box { int count, items[SIZE]; } Box;
typedef int (*Call)(void);
static int count;
static int next(void) { return count += STEP; }
static const Call call = next;
int sqlite3_sum(void) {
  Box box = {.count = call()};
  return other() + box.count + count + LIMIT + table[1] + (int)sizeof "count";
}
C
cat >two.c <<'C'
#include "other.h"
#define STEP 100
enum { LIMIT = 1000 };
typedef struct Box { char next; } Box;
typedef long (*Call)(void);
const int table[] = {0, 10000};
static int count, unset[2] = {0, 0};
static long next(void) { return count += STEP; }
int other(void) {
  enum { SIZE = 0 };
  Call call = next;
  return (int)call() + LIMIT + unset[SIZE] + (&(Box){0})->next;
}
C
printf '%s\n' '#include "public.h"' '#include <stdio.h>' \
  'int main(void) { return printf("%d", sqlite3_sum()) < 0; }' >main.c

cc -o apart main.c one.c two.c
expect_output '' amalgamate one.c two.c
expect_output '' cc -Wall -o together main.c all.c
expect_output "$(./apart)" ./together

echo 'enum { other };' >third.h
echo '#include "third.h"' >three.c
expect_failure 'other.h and third.h both declare other' amalgamate one.c two.c three.c

report
