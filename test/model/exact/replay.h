/* Runs a script up to its first failure. */
#ifndef TEST_MODEL_EXACT_REPLAY_H
#define TEST_MODEL_EXACT_REPLAY_H

#include "test/support/text.h"

typedef struct {
  char *failure; /* NULL if there is none. Those of one kind read alike. */
  char *detail;
  size_t steps_taken;
  long refused; /* Statements. */
  long undone;  /* Actions. */
} Verdict;

/* A script that is `shortened` may name tables that it no longer creates. */
Verdict replay(const TextList *script, const char *extension, bool shortened);

/* Prints a script for the sqlite3 shell. */
void replay_print(const TextList *script, const char *extension);

void verdict_clear(Verdict *verdict);

#endif
