/* One of several connections that delete, undo and read in the same file at once. */
#ifndef TEST_FAULT_LOAD_WORKER_H
#define TEST_FAULT_LOAD_WORKER_H

#include "test/fault/common/blog.h"
#include "test/support/random.h"

#define SHARED_FILE "shared.db"

typedef struct {
  Random random;
  long rounds;
  bool failed; /* and the reason has been printed */
} Worker;

/* Opens a connection for a Worker, works and closes it. It can be a thread's function. */
void *worker_run(void *pointer);

#endif
