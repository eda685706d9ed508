/* The closing line of a test program. */
#include "test/support/tally.h"

#include <stdio.h>

int tally_report(const Tally *tally) {
  printf("%ld passed, %ld failed", tally->passed, tally->failed);
  if (tally->skipped) printf(", %ld skipped", tally->skipped);
  printf("\n");
  return fflush(stdout) != 0 || tally->failed > 0 || tally->passed == 0;
}
