/* What the libFuzzer targets share. They link the extension's objects, built with SQLITE_CORE. */
#ifndef TEST_FUZZ_HARNESS_H
#define TEST_FUZZ_HARNESS_H

#include "ext/setup/connection.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, saying what was expected and what was `seen`, which may be NULL. */
void require(bool holds, const char *expectation, const char *seen);

/* The input as a string with not a byte to spare, so that ASan sees any read past it. Free it. */
char *input_text(const uint8_t *data, size_t size);

void must_run(sqlite3 *db, const char *sql);
sqlite3 *open_plain(void);
Connection *load_into(sqlite3 *db);

/* One in-memory connection for the whole process. The first call runs `setup` in it. */
Connection *lasting_connection(const char *setup);

/* Whether the task failed, which it may do only with a message of ours. */
bool was_refused(const Task *task);

#endif
