/* The closing line that every test program prints, and that `make check` adds up. */
#ifndef TEST_SUPPORT_TALLY_H
#define TEST_SUPPORT_TALLY_H

typedef struct {
  long passed;
  long failed;
  long skipped;
} Tally;

/* Prints the line and returns the exit status: 1 if anything failed or nothing ran. */
int tally_report(const Tally *tally);

#endif
